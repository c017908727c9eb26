import path from 'node:path';
import type { TypeForm, TypeInfo } from '../../analysis/type-info.js';
import type { Argument } from '../../model/service-spec.js';
import { codeRef, literal, reference, type CodeRef, type Value } from '../../model/value.js';
import { nameOf, quote } from '../../runtime/service-id.js';
import { isTypeScript } from '../../support/file-kinds.js';
import type { SourceLocation } from '../../support/source-location.js';
import { AutowireFaults } from './autowire-faults.js';
import { ServiceChooser, type Choice } from './choose-service.js';
import { creatorOf } from './creators.js';
import { followAliases } from './follow-aliases.js';
import type { Request } from './request.js';
import { parameterNamesOf } from './service-factories.js';

/** Gives one parameter its argument, by its declared type. */
export class Autowiring {
  readonly faults: AutowireFaults;
  readonly type: TypeInfo | undefined;
  readonly #chooser: ServiceChooser;
  readonly #location: SourceLocation;

  constructor(private readonly request: Request) {
    const { parameter, spec } = request;
    this.faults = new AutowireFaults(request);
    this.type = this.#present(parameter.type);
    this.#chooser = new ServiceChooser(request);
    this.#location = parameter.location ?? spec.location;
  }

  /** What the services have to offer, if anything. */
  find(): Argument | undefined {
    const { type } = this;
    const { recordedClass, importedName } = this.request.parameter;
    if (importedName) return this.#service(this.#chooser.chooseByImport(importedName));
    if (recordedClass) return this.#service(this.#chooser.chooseByClass(recordedClass));
    if (!type || type.isAny || type.isUnresolved) return undefined;
    if (this.request.parameter.isRepeated) return this.#collection(type, 'array', type);
    const { form } = type;
    if (form.kind === 'array' || form.kind === 'iterable')
      return this.#collection(type, form.kind, this.#present(form.item));
    const own = this.#service(this.#chooser.choose(type), type);
    return own ?? (form.kind === 'function' ? this.#function(form) : this.#promise(type.onlyPromised));
  }

  /** For a parameter that no service fits: nothing if it can do without, `null` if it allows that, and else a fault. */
  without(): Argument | undefined {
    const { type, faults } = this;
    const { parameter, spec } = this.request;
    const { optional, hasDefault, nullable, rest, recordedClass } = parameter;
    const form = type?.form;
    const isList = form?.kind === 'array' || form?.kind === 'iterable';
    const isClosure = form?.kind === 'function' && form.parameters.length === 0;
    const inner = isList
      ? this.#present(form.item)
      : isClosure
        ? this.#present(form.result)
        : (type?.onlyPromised ?? type);
    if (inner?.isUnresolved) {
      if (!optional && !hasDefault && !isList) faults.unresolved();
      faults.warnUnresolved();
    }
    if (hasDefault || rest) return undefined;
    // An empty `Level[]` or `Date[]` would hide that its values were never given.
    const mayBeEmpty =
      inner && (inner.isUnresolved || !(inner.isData || inner.isPlatformClass || inner.isWrittenInPlace));
    if (isList && mayBeEmpty) return this.#list(form.kind, inner, []);
    if (optional) return undefined;

    if (recordedClass) faults.noServiceOfClass(nameOf(recordedClass as never));
    if (!type || !inner) return faults.untyped();
    const wanted = isClosure && (inner.isData || type.isInferred || type.name !== undefined) ? type : inner;
    if (isList || wanted.isData || (wanted.isWrittenInPlace && wanted.form.kind !== 'function'))
      return faults.notAService(inner.isNamedData ? inner : type);
    if (!nullable) return faults.noService(wanted);
    return { value: literal(null, spec.location), reason: `autowired: no service is of type ${wanted.label}` };
  }

  /** Warns of another container's token, unless the parameter got what the token says or what the config chose for it. */
  checkForeignToken(given: Argument | undefined): void {
    const { compilation, parameter, types } = this.request;
    const { type } = this;
    const token = parameter.foreignToken;
    if (!token || (type && parameter.name !== undefined && types.chosenFor(type, parameter.name))) return;
    const isList = type?.form.kind === 'array' || type?.form.kind === 'iterable';
    const chosen = given?.value.kind === 'reference' ? followAliases(compilation, given.value.id) : undefined;
    const isObeyed = compilation.registry.has(token.id)
      ? followAliases(compilation, token.id) === chosen
      : token.isWhole && (token.id === type?.name || (chosen !== undefined && token.id === nameOf(chosen)));
    if (!isObeyed) this.faults.warnOfToken(isList);
  }

  #present<T extends TypeInfo | undefined>(type: T): T {
    const { types, spec } = this.request;
    return type?.present(types.takenFor(spec)) as T;
  }

  #service(choice: Choice | undefined, type?: TypeInfo): Argument | undefined {
    if (!choice) return undefined;
    const wantedAs = type && this.#abstractClassOf(type);
    const value = { ...reference(choice.id, this.#location), ...(wantedAs && { wantedAs }) };
    return { value, reason: `autowired: ${choice.why}`, optional: this.request.parameter.optional };
  }

  /** So that a test can override the service by the abstract class that it stands in for. */
  #abstractClassOf({ key, isAbstractClass }: TypeInfo): CodeRef | undefined {
    const { compilation, spec } = this.request;
    if (!isAbstractClass || !key?.startsWith('./') || key.includes('/node_modules/')) return undefined;
    // Where compiled code runs, the source that the type was read from is not the class that the application has.
    const running = compilation.reflection.siteOf(creatorOf(compilation, spec).code?.value)?.module ?? '';
    const file = path.resolve(compilation.input.projectDir, key.slice(0, key.lastIndexOf('#')));
    const names = [key.slice(key.lastIndexOf('#')), '#default'].map((name) => file + name);
    const found = isTypeScript(running)
      ? names.find((each) => compilation.reflection.namesType(each, this.#location, key))
      : undefined;
    return found === undefined ? undefined : codeRef(found, this.#location);
  }

  /** Every service of the item's type; else the one service that is such a list. */
  #collection(type: TypeInfo, kind: 'array' | 'iterable', item: TypeInfo): Argument | undefined {
    const { parameter } = this.request;
    const all = item.isAny || item.isUnresolved ? [] : this.#chooser.others(item);
    const present = all.filter(
      ({ offer }) => !offer.optional && !offer.nullable && !(offer.isDoubtful && item.hasArguments),
    );
    for (const { id, offer } of all.filter((each) => !present.includes(each))) {
      const doubt = offer.isDoubtful
        ? `may not be of type ${item.label}`
        : `may be ${offer.optional ? 'undefined' : 'null'}`;
      this.faults.warn(`${quote(id)} is left out, since it ${doubt}`, 'List the services by hand, or by a tag.');
    }
    const offered =
      item.isData && parameter.hasDefault
        ? present.filter(({ rank, offer }) => rank === 0 && !item.isBareUnion && offer.isStated())
        : present;
    if (offered.length > 0)
      return this.#list(
        kind,
        item,
        offered.map(({ id }) => reference(id, this.#location)),
      );
    const [lookalike] = item.isGeneric
      ? []
      : this.request.types
          .misfitsFor(item)
          .filter(({ id, offer }) => id !== this.request.id && offer.type.isAssignableTo(item));
    if (lookalike && all.length === 0) {
      const problem = `${quote(lookalike.id)} is left out, since it does not declare the arguments of ${item.label}`;
      this.faults.warn(problem, 'If it belongs, list the services by hand, or by a tag.');
    }
    const isAlias = type.ways.length > 1;
    if (parameter.rest || item.isAny || (!isAlias && (item.isPrimitive || parameter.hasDefault))) return undefined;
    return this.#service(this.#chooser.choose(type));
  }

  #list(kind: 'array' | 'iterable', item: TypeInfo, items: readonly Value[]): Argument {
    const location = this.#location;
    const list = { kind: 'list', items, location } as const;
    const value: Value = kind === 'array' ? list : { kind: 'collection', shape: 'iterator', items: list, location };
    return { value, reason: `autowired: every ${item.label}` };
  }

  /** The container awaits what is async, so a parameter that is a promise gets one that is already settled. */
  #promise(promised: TypeInfo | undefined): Argument | undefined {
    const choice = promised && !promised.isAny && !promised.isData ? this.#chooser.choose(promised) : undefined;
    const value = choice && { ...reference(choice.id, this.#location), asPromise: true };
    return value && { value, reason: `autowired: a promise of ${choice.why}` };
  }

  /** `() => Mailer` gives the service, and `(id: string) => Job` builds a new one on each call. */
  #function({ parameters, result }: TypeForm & { kind: 'function' }): Argument | undefined {
    const { types, parameter } = this.request;
    const location = this.#location;
    const made = this.#present(parameters.length > 0 ? (result.promised ?? result) : result);
    if (made.isAny || made.isUnresolved || (parameters.length > 0 && (parameter.hasDefault || made.isData)))
      return undefined;
    const choice = new ServiceChooser(this.request, parameters.length > 0).choose(made);
    if (!choice) return undefined;
    const [service, reason] = [reference(choice.id, location), `autowired: ${choice.why}`];
    if (parameters.length === 0)
      return { value: { kind: 'serviceClosure', service, location }, reason, optional: parameter.optional };

    const target = types.specOf(choice.id);
    const names = target ? parameterNamesOf(types.services.creationOf(target)) : [];
    const stranger = parameters.find((name) => !names.includes(name));
    const returnsPromise = result.isPromise;
    if (stranger === undefined)
      return { value: { kind: 'serviceFactory', service, parameters, returnsPromise, location }, reason };
    return parameter.optional ? undefined : this.faults.unknownToFactory(stranger, choice.id);
  }
}
