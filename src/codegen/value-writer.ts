import type { CodeUse } from '../model/code.js';
import type { Callee, LocatorValue, OptionValue, PlannedService, PlanValue, Step } from '../compiler/plan.js';
import { writeExpression } from './expression-writer.js';
import type { ModuleContext } from './module-context.js';
import {
  access,
  call,
  dataLiteral,
  list,
  object,
  propertyKey,
  scalarLiteral,
  stringLiteral,
} from '../support/js-syntax.js';
import { envType, ruleType } from './type-writer.js';

/** Writes the values of one function. */
export class ValueWriter {
  /** Async transients, which the function has to await first. */
  readonly awaited: { readonly name: string; readonly service: PlannedService; readonly guards: readonly string[] }[] =
    [];
  usesContext = false;
  /** The tests that have to pass for the value being written to be needed. */
  #guards: readonly string[] = [];

  /** `owner` is the service that the function belongs to, if any. */
  constructor(
    private readonly module: ModuleContext,
    private readonly owner?: PlannedService,
  ) {}

  /** `(c) => value`, as a function of its own. */
  static thunk(module: ModuleContext, value: PlanValue, owner?: PlannedService): string {
    const writer = new ValueWriter(module, owner);
    const body = writer.value(value);
    return `(${writer.parameter()}) => ${body.startsWith('{') ? `(${body})` : body}`;
  }

  /** The context's name. A function declares it only if it is used. */
  get c(): string {
    this.usesContext = true;
    return 'c';
  }

  get #lazyContext(): string {
    this.module.features.add('withLazyArguments');
    return this.c;
  }

  parameter(): string {
    return this.usesContext ? `c${this.module.annotation(() => 'kiln.Context')}` : '';
  }

  code(code: CodeUse): string {
    return this.module.code(code, this.owner);
  }

  /** What follows `new` for the service that the function belongs to. */
  constructorOf(type: CodeUse): string {
    const { typed, imports, types } = this.module;
    const parameters = typed ? this.owner?.types?.parameters : undefined;
    if (!parameters) return this.code(type) + this.typeArguments();
    const list = parameters
      .map((each) => imports.typeText(each))
      .map((each, at) => (each === 'any' ? `arg${at}?: any` : each));
    return `(${this.code(type)} as unknown as new (${list.join(', ')}) => ${types.service(this.owner!)})`;
  }

  typeArguments(): string {
    const given = this.module.typed ? this.owner?.types?.arguments : undefined;
    return given ? `<${given.map((each) => this.module.imports.typeText([each])).join(', ')}>` : '';
  }

  /** The items of a list, or the arguments of a call, which leave out a service that is off. */
  items(
    values: readonly PlanValue[],
    write: (value: PlanValue, at: number) => string = (value) => this.value(value),
    brackets = '[]',
  ): string[] {
    return values.map((value, at) => {
      if (value.kind !== 'ifOn' || value.orElse !== 'nothing') return write(value, at);
      const test = this.isOn(value.service);
      const item = this.guarded(test, () => write(value.value, at));
      return `...(${test} ? ${brackets[0]}${item}${brackets[1]} : ${brackets})`;
    });
  }

  isOn(service: PlannedService): string {
    return `${this.c}.isOn(${this.module.indexOf(service)})`;
  }

  /** Writes code that runs only if `test` passes. */
  guarded(test: string, write: () => string): string {
    const outer = this.#guards;
    this.#guards = [...outer, test];
    const code = write();
    this.#guards = outer;
    return code;
  }

  /** What is known only at run time is cast to `never`, which fits any parameter. */
  value(value: PlanValue): string {
    const { module } = this;
    switch (value.kind) {
      case 'scalar':
        return scalarLiteral(value.value);
      case 'bytes':
        return `new Uint8Array([${Buffer.from(value.base64, 'base64').join(', ')}])`;
      case 'list':
        return list(this.items(value.items));
      case 'map': {
        const keyOf = (key: PlanValue): string =>
          key.kind === 'scalar' ? propertyKey(String(key.value)) : `[${this.value(key)}]`;
        const entries = new Map(value.entries.map(([key, item]) => [keyOf(key), item]));
        const keys = [...entries.keys()];
        const code = object(this.items([...entries.values()], (item, at) => `${keys[at]}: ${this.value(item)}`, '{}'));
        if (!value.isPartial || !module.typed) return code;
        module.givesPartialObjects = true;
        return `partial(${code})`;
      }
      case 'promise':
        return `Promise.resolve(${this.value(value.value)})`;
      case 'nativeMap': {
        const isSpread = value.entries.some(([, item]) => item.kind === 'ifOn');
        const entries = this.items(
          value.entries.map(([, item]) => item),
          (item, at) => {
            const pair = list([stringLiteral(value.entries[at]![0]), this.value(item)]);
            return isSpread ? module.cast(pair, () => 'const') : pair;
          },
        );
        // Left to itself, tsc would expect every item to be of the first one's class.
        return `new Map${module.typed ? '<any, any>' : ''}(${list(entries)})`;
      }
      case 'serviceFactory':
        return this.#serviceFactory(value.service);
      case 'callArgument':
        return `arg${value.position}`;
      case 'text':
        return value.parts
          .map((part) =>
            typeof part === 'string'
              ? stringLiteral(part)
              : part.kind === 'env'
                ? `${this.c}.envText(${stringLiteral(part.expression)})`
                : this.value(part),
          )
          .join(' + ');
      case 'env':
        return module.cast(`${this.c}.env(${stringLiteral(value.expression)})`, () => envType(value.types) ?? 'never');
      case 'projectDir':
        return `${this.c}.projectDir`;
      case 'parameter':
        return module.cast(`${this.c}.parameter(${stringLiteral(value.name)})`, () => 'never');
      case 'option':
        return module.cast(this.#option(value), () => ruleType(value.rule) ?? 'never');
      case 'code':
        return this.code(value.code);
      case 'service':
        return value.orElse ? this.#optional(value.service, value.orElse) : this.#service(value.service);
      case 'container':
        return module.cast(`${this.c}.container`, () => (value.isAutowired ? 'kiln.Container<any>' : 'never'));
      case 'otherBuild':
        return module.cast(this.value(value.value), () => 'never');
      case 'supplier':
        return `${this.#lazyContext}.closure(${this.#supplier(value.value)})`;
      case 'asyncClosure':
        return this.#asyncClosure(value.service, value.isAmbient && !this.#hasAtHand(value.service));
      case 'ifOn': {
        if (value.orElse === 'skip') return this.value(value.value);
        const test = this.isOn(value.service);
        return `${test} ? ${this.guarded(test, () => this.value(value.value))} : ${value.orElse === 'undefined' ? 'undefined' : 'null'}`;
      }
      case 'chosen':
        return this.#chosen(value.service);
      case 'ambient':
        if (this.#hasAtHand(value.service) && !value.orNull)
          return this.value({ kind: 'supplier', value: value.value });
        module.features.add('withAmbient');
        module.hasFormat4Closures ||= value.orNull;
        return `${this.c}.ambient(${this.#supplier(value.value)}, ${module.indexOf(value.service)}${value.orNull ? ', true' : ''})`;
      case 'closure': {
        const { target, method } = value.callee;
        if (target.kind === 'code' && method === undefined) return this.value(target);
        return call(`${this.#lazyContext}.forward`, [
          this.#supplier(target),
          ...(method === undefined ? [] : [stringLiteral(method)]),
        ]);
      }
      case 'iterator': {
        const keys = value.keys ? [list(this.items(value.items, (_, at) => stringLiteral(value.keys![at]!)))] : [];
        return call(`${this.#lazyContext}.iterator`, [this.#suppliers(value.items), ...keys]);
      }
      case 'locator':
        return this.#locator(value);
      case 'expression':
        return writeExpression(value.expression, {
          leaf: (leaf) => this.value(leaf),
          key: (key) => `${this.#lazyContext}.key(${key})`,
          loosen: (code) => `(${module.cast(code, () => 'any')})`,
        });
    }
  }

  call({ target, method }: Callee, args: readonly string[], typeArguments = ''): string {
    const code = this.value(target);
    const isBare = target.kind === 'code' || (target.kind === 'service' && !code.includes(' '));
    const receiver = isBare ? code : `(${this.module.typed && target.kind === 'container' ? `${code} as any` : code})`;
    return call(receiver + (method === undefined ? '' : access(method)) + typeArguments, args);
  }

  intercepted({ name, by, isShared }: Step & { kind: 'intercept' }): string {
    const interceptions = by.map(({ with: interceptor, methods, options, ifPresent }) =>
      object([
        `with: ${this.value(interceptor)}`,
        `methods: ${list(methods.map(stringLiteral))}`,
        ...(options ? [`options: ${this.value(options)}`] : []),
        ...(ifPresent ? ['ifPresent: true'] : []),
      ]),
    );
    this.module.intercepts = true;
    return call('intercept', ['instance', stringLiteral(name), list(interceptions), ...(isShared ? ['true'] : [])]);
  }

  #service(service: PlannedService): string {
    const { module } = this;
    if (service.async && service.lifetime === 'transient') {
      const name = module.functionName('fresh', service);
      this.awaited.push({ name, service, guards: this.#guards });
      return module.cast(name, () => module.types.service(service));
    }
    return module.isReachedByIndex(service)
      ? `${this.c}.singleton(${module.indexOf(service)})`
      : `${module.getter(service)}(${this.c})`;
  }

  #chosen(owner: PlannedService): string {
    const { module } = this;
    const cases = [...new Set(owner.edges.map(({ to }) => to))];
    const branches = cases.map((service, at) => {
      const test = `${this.c}.chosen(${module.indexOf(owner)}) === ${module.indexOf(service)}`;
      const code = this.guarded(test, () => this.#service(service));
      // With one case, the test is still what refuses a value that names none.
      return at < cases.length - 1
        ? `${test} ? ${code}`
        : cases.length > 1
          ? code
          : `(${this.c}.chosen(${module.indexOf(owner)}), ${code})`;
    });
    return branches.join(' : ');
  }

  /** Whether the scope that builds the function's service can also give this ambient one. */
  #hasAtHand(ambient: PlannedService): boolean {
    return this.owner?.lifetime === 'scoped' && this.owner.depth >= ambient.depth;
  }

  #asyncClosure(service: PlannedService, isAmbient: boolean): string {
    const { module } = this;
    module.hasFormat4Closures = true;
    if (isAmbient) module.features.add('withAmbient');
    const code = `${this.#lazyContext}.asyncClosure(${module.indexOf(service)}${isAmbient ? ', true' : ''})`;
    return module.cast(code, () => `() => Promise<${module.types.service(service)}>`);
  }

  #serviceFactory(service: PlannedService): string {
    const { module } = this;
    const used = [...service.callArguments!];
    const parameters = Array.from(
      { length: Math.max(-1, ...used) + 1 },
      (_, position) => `${used.includes(position) ? '' : '_'}arg${position}${module.annotation(() => 'any')}`,
    );
    const args = used.map((position) => `arg${position}`);
    const head = `(${parameters.join(', ')}) =>`;
    if (service.async) {
      const building = `${this.c}.buildAsync(${module.indexOf(service)}, ${list(args)})`;
      return `${head} ${module.cast(building, () => `Promise<${module.types.service(service)}>`)}`;
    }
    const build = call(module.getter(service), ['c', ...args]);
    return `${head} ${this.#lazyContext}.closure((c${module.annotation(() => 'kiln.Context')}) => ${build})()`;
  }

  #locator({ items, keys, isScoped }: LocatorValue): string {
    const { module, owner } = this;
    const keyCode = (key: string | CodeUse): string => {
      if (typeof key === 'string') return stringLiteral(key);
      const lazyId = owner && module.lazyImports?.covers(owner) ? module.lazyImports.id(key) : undefined;
      return lazyId ? `{ id: ${lazyId}, name: ${stringLiteral(module.nameOfId(key))} }` : module.imports.value(key);
    };
    const indexes = this.items(items, (item) =>
      item.kind === 'service' && !item.orElse && (item.service.waits || module.lazyImports)
        ? String(module.indexOf(item.service))
        : 'null',
    );
    const args = [this.#suppliers(items), list(this.items(items, (_, at) => keyCode(keys[at]!)))];
    if (indexes.some((index) => index !== 'null')) args.push(list(indexes));
    const locator = call(`${this.#lazyContext}.locator`, args);
    if (!isScoped) return locator;
    module.features.add('withScopedLocators');
    // A member may need an outer level, which only the current scope can lend it.
    if (module.plan.levels.length > (owner?.lifetime === 'scoped' ? owner.depth : 0))
      module.features.add('withAmbient');
    return `${this.c}.inScopes(${locator})`;
  }

  #suppliers(items: readonly PlanValue[]): string {
    return list(this.items(items, (item) => this.#supplier(item)));
  }

  #optional(service: PlannedService, orElse: 'null' | 'undefined'): string {
    const code = this.module.cast(
      `${this.c}.optional(${this.module.indexOf(service)})`,
      () => `${this.module.types.service(service)} | null`,
    );
    return orElse === 'null' ? code : `(${code}) ?? undefined`;
  }

  #supplier(value: PlanValue): string {
    if (value.kind !== 'service' || value.orElse) return ValueWriter.thunk(this.module, value, this.owner);
    return this.module.isReachedByIndex(value.service)
      ? String(this.module.indexOf(value.service))
      : this.module.getter(value.service);
  }

  #option({ path, source, value, rule, tests, parsed }: OptionValue): string {
    const checks = tests.map(({ test, expected, copy }) => {
      // A copy has lost its types.
      const copied = this.module.typed ? copy?.replace(/^(?=.*\S)/gm, '// @ts-ignore\n') : copy;
      return list([copied ?? this.code(test), stringLiteral(expected)]);
    });
    const asked = parsed ? schemaRule(this.code(parsed.schema), parsed) : dataLiteral(rule);
    const args = [stringLiteral(path), stringLiteral(source), this.value(value), asked];
    return call(`${this.c}.option`, checks.length > 0 ? [...args, list(checks)] : args);
  }
}

function schemaRule(schema: string, { variables, keys }: NonNullable<OptionValue['parsed']>): string {
  return `{ type: 'schema', schema: ${schema}, variables: ${dataLiteral(variables)}, keys: ${dataLiteral(keys)} }`;
}
