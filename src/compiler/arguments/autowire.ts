import path from 'node:path';
import { moduleExists } from '../../analysis/find-site.js';
import type { TypeForm, TypeInfo } from '../../analysis/type-info.js';
import { parseReference } from '../../model/code-reference.js';
import { exportPathOf } from '../../model/code.js';
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import { codeRef, literal, reference, type CodeRef, type ReferenceValue, type Value } from '../../model/value.js';
import { nameOf, quote } from '../../model/id.js';
import { isInstalled, isPathSpecifier, isTypeScript } from '../../support/file-kinds.js';
import type { SourceLocation } from '../../support/source-location.js';
import { AutowireFaults } from './autowire-faults.js';
import { ServiceChooser, THE_CONTAINER, type Choice } from './choose-service.js';
import { ConfigLines } from './config-lines.js';
import { creatorOf } from './creators.js';
import type { Request } from './filling.js';
import { parameterNamesOf } from './service-factories.js';
import type { Candidate } from './type-index.js';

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
    if (importedName) return this.#service(this.#untraced(importedName));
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
        ? this.#present(form.result.onlyPromised ?? form.result)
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

    if (recordedClass) faults.noServiceOfClass(nameOf(recordedClass));
    if (!type || !inner) return faults.untyped();
    const wanted = isClosure && (inner.isData || type.isInferred || type.name !== undefined) ? type : inner;
    if (isList || wanted.isData || (wanted.isWrittenInPlace && wanted.form.kind !== 'function'))
      return faults.notAService(inner.isNamedData ? inner : type);
    if (!nullable) return faults.noService(wanted);
    return { value: literal(null, spec.location), reason: `autowired: no service is of type ${wanted.label}` };
  }

  #present<T extends TypeInfo | undefined>(type: T): T {
    return type?.present(this.request.filling.taken) as T;
  }

  #service(choice: Choice | undefined, type?: TypeInfo): Argument | undefined {
    if (!choice) return undefined;
    const value = this.#reference(choice, { wantedAs: type && this.#abstractClassOf(type) });
    return { value, reason: `autowired: ${choice.why}`, optional: this.request.parameter.optional };
  }

  #reference(
    { id, isOtherBuild, isByName }: Omit<Choice, 'why'>,
    autowired?: ReferenceValue['autowired'],
  ): ReferenceValue {
    return { ...reference(id, this.#location), autowired: { ...autowired, isOtherBuild, isByName } };
  }

  /** For a type that is known only by the name that imports it. */
  #untraced(importedName: string): Choice | undefined {
    const { reflection, input } = this.request.compilation;
    const { specifier, name } = parseReference(importedName);
    // Before the first dump, the container's own type is not there yet.
    const stemOf = (file: string): string => path.basename(file).replace(/\.[cm]?[jt]s$/, '');
    const isDump =
      stemOf(specifier).endsWith('.gen') || [...input.outputs].some((file) => stemOf(file) === stemOf(specifier));
    if (name === 'Container' && isDump) return THE_CONTAINER;
    // No class can extend one of a package that is not installed, as an optional peer may not be.
    const isThere = !isPathSpecifier(specifier) && moduleExists(reflection.project, specifier, this.#location.file);
    return isThere ? this.#chooser.chooseByImport(importedName) : undefined;
  }

  /** So that a test can override the service by the abstract class that it stands in for. */
  #abstractClassOf(type: TypeInfo): CodeRef | undefined {
    const { compilation, spec } = this.request;
    // Where compiled code runs, the source that the type was read from is not the class that the application has.
    if (!type.isAbstractClass || !isTypeScript(creatorOf(compilation, spec).code?.site?.module ?? '')) return undefined;
    const { site } = type;
    if (!site || !type.key?.startsWith('./') || isInstalled(site.module)) return undefined;
    return codeRef(`${site.module}#${exportPathOf(site)}`, this.#location);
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
    this.#warnOfSkippedDecoration(item, offered);
    if (offered.length > 0)
      return this.#list(
        kind,
        item,
        offered.map((each) => this.#reference(each)),
      );
    const [lookalike] = item.isGeneric
      ? []
      : this.request.compilation.types.index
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

  /** A decorating service of a type's alias wraps only what is asked for through that alias. */
  #warnOfSkippedDecoration(item: TypeInfo, listed: readonly Candidate[]): void {
    const { compilation, spec } = this.request;
    const alias = listed.length > 0 ? compilation.types.index.chosenFor(item)?.id : undefined;
    if (alias === undefined) return;
    const { types, ids } = compilation;
    const target = ids.follow(alias);
    const skipped = types.decoratorsOf(alias).filter((each) => !types.decoratorsOf(target).includes(each));
    if (skipped.length === 0 || skipped.includes(spec) || !listed.some(({ id }) => id === target)) return;
    const problem = `${quote(target)} is listed without the service that decorates ${item.label}`;
    const [decorator] = skipped as [ServiceSpec];
    const value = new ConfigLines(compilation, target, decorator).spell(target);
    this.faults.warn(problem, `To wrap it everywhere, decorate the service itself: decorates: '${value}'`, [
      { spec: decorator, setting: { key: 'decorates', value } },
    ]);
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
    const value = choice && this.#reference(choice, { asPromise: true });
    return value && { value, reason: `autowired: a promise of ${choice.why}` };
  }

  /** `() => Promise<Mailer>` builds the service when it is called, however async that is. */
  #asyncClosure(promised: TypeInfo | undefined): Argument | undefined {
    const isService = promised && !promised.isAny && !promised.isUnresolved && !promised.isData;
    const choice = isService ? this.#chooser.choose(promised) : undefined;
    if (!choice) return undefined;
    const value = {
      kind: 'serviceClosure',
      service: this.#reference(choice),
      returnsPromise: true,
      location: this.#location,
    } as const;
    return { value, reason: `autowired: ${choice.why}`, optional: this.request.parameter.optional };
  }

  /** `() => Mailer` gives the service, and `(id: string) => Job` builds a new one on each call. */
  #function({ parameters, result }: TypeForm & { kind: 'function' }): Argument | undefined {
    const { compilation, parameter } = this.request;
    const location = this.#location;
    const made = this.#present(parameters.length > 0 ? (result.promised ?? result) : result);
    const promised = parameters.length > 0 ? undefined : this.#present(result.onlyPromised);
    if (made.isAny || made.isUnresolved || (parameters.length > 0 && (parameter.hasDefault || made.isData)))
      return undefined;
    const choice = new ServiceChooser(this.request, parameters.length > 0).choose(made);
    if (!choice) return this.#asyncClosure(promised);
    const [service, reason] = [this.#reference(choice), `autowired: ${choice.why}`];
    if (parameters.length === 0)
      return { value: { kind: 'serviceClosure', service, location }, reason, optional: parameter.optional };

    const target = compilation.types.index.specOf(choice.id);
    const names = target ? parameterNamesOf(compilation.types.creationOf(target)) : [];
    const stranger = parameters.find((name) => !names.includes(name));
    const returnsPromise = result.isPromise;
    if (stranger === undefined)
      return { value: { kind: 'serviceFactory', service, parameters, returnsPromise, location }, reason };
    return parameter.optional ? undefined : this.faults.unknownToFactory(stranger, choice.id);
  }
}
