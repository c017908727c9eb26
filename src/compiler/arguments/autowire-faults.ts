import type { TypeInfo } from '../../analysis/type-info.js';
import { yamlSetting, yamlText } from '../../formats/editing/print-setting.js';
import { exportPathOf, GLOBAL_MODULE } from '../../model/code.js';
import { quote, type Id } from '../../model/id.js';
import { displayPath, formatLocation } from '../../support/fault-report.js';
import type { OfferedLine, ServiceSetting } from '../../support/config-addition.js';
import { BuildError, type Fault } from '../../support/fault.js';
import { ConfigLines } from './config-lines.js';
import type { Request } from './filling.js';
import { likeliest, serviceOfToken } from './likeliest.js';
import { didYouMean } from '../../runtime/suggest.js';
import { isHiddenFrom, isOffered } from './ownership.js';
import type { Offer } from './service-types.js';

const MOST_CANDIDATES_SHOWN = 20;
const MOST_CANDIDATES_OFFERED = 4;
const CHECK_IMPORT = 'Check its import, and that the package and its types are installed.';

function howToRegister({ form, name, label, isInferred }: TypeInfo): string {
  if (name === 'ScopedLocator') return 'Say which services it holds, with !tagged_locator or !service_locator.';
  if (form.kind === 'other' && name !== undefined && !isInferred)
    return `Register one (a class must say "implements ${label}" or extend it, or a factory return it).`;
  const result = form.kind === 'function' && form.parameters.length === 0 ? form.result : undefined;
  const givesService = result?.name !== undefined && !result.isData && !result.promised;
  return `Register a factory that returns it${givesService ? `, or a service of type ${result.label} for it to give` : ''}.`;
}

/** What autowiring says when it cannot choose. A line of config in a hint can be pasted into the user's file. */
export class AutowireFaults {
  /** The lines that were spelt for the next fault's hint. */
  readonly #offers: OfferedLine[] = [];

  constructor(private readonly request: Request) {}

  ambiguous(candidates: readonly Id[], label: string, type?: TypeInfo): never {
    const names = this.#namesOf(candidates.slice(0, MOST_CANDIDATES_SHOWN));
    if (candidates.length > names.length) names.push('...');
    const problem = `${candidates.length} services are of type ${label}: ${names.join(', ')}`;
    const likely = likeliest(this.request, candidates);
    const hint = this.#choosing(likely, type, 'Choose one');
    for (const other of candidates.slice(0, MOST_CANDIDATES_OFFERED))
      if (other !== likely) this.#choosing(other, type, '');
    return this.#fail(problem, hint, 'AUTOWIRE_AMBIGUOUS');
  }

  doubtful(id: Id, type: TypeInfo, earlier?: TypeInfo): never {
    const doubt = earlier ? `, and it is also wanted as ${earlier.label}` : '';
    const problem = `its declaration does not show that ${this.#namesOf([id])[0]} is of type ${type.label}${doubt}`;
    return this.#fail(problem, `If it is, give it by hand:\n  ${this.#argumentLine(id)}`, 'AUTOWIRE_AMBIGUOUS');
  }

  mayBeMissing(id: Id, { optional, nullable }: Offer, type: TypeInfo): never {
    const { parameter } = this.request;
    const absent = optional && !parameter.optional && !parameter.hasDefault ? 'undefined' : 'null';
    const problem = `${this.#namesOf([id])[0]} may be ${absent}, which the parameter does not allow`;
    const declared = [type.label, nullable && 'null', optional && 'undefined'].filter(Boolean).join(' | ');
    return this.#fail(problem, `Declare it as ${declared}, or have the factory throw when it has none.`);
  }

  noService(type: TypeInfo): never {
    const { compilation, id: own } = this.request;
    const types = compilation.types.index;
    const hints = [];
    const namesake = types.namesakeOf(type);
    if (namesake !== undefined) hints.push(`It needs ${type.key}; ${namesake} is another type.`);
    const misfits = types.misfitsFor(type);
    if (misfits.some(({ id }) => id === own)) hints.push('The service itself is not given to its own parameter.');
    for (const { id, offer } of misfits.filter((each) => each.id !== own).slice(0, 3)) {
      const why = isHiddenFrom(this.request.spec, types.specOf(id)) ? 'but is internal' : 'which does not fit';
      hints.push(`${this.#namesOf([id])[0]} is of type ${offer.type.label}, ${why}.`);
    }
    for (const id of types.withLostResult().slice(0, 3))
      hints.push(`The result type of ${this.#namesOf([id])[0]} cannot be traced to a declaration. ${CHECK_IMPORT}`);
    const shaped = types
      .fittingByShape(type)
      .filter((id) => id !== own && !isHiddenFrom(this.request.spec, types.specOf(id)));
    const alike = shaped.length > 0 ? likeliest(this.request, shaped) : undefined;
    if (alike !== undefined)
      hints.push(
        `${this.#namesOf([alike])[0]} has its shape, but does not declare it.`,
        this.#choosing(alike, type, 'Give it'),
      );
    hints.push(`${howToRegister(type)} ${this.#byHand()}`);
    return this.#fail(`no service is of type ${type.label}`, hints.join('\n'));
  }

  noServiceOfClass(name: string): never {
    return this.#fail(`no service is of type ${name}`, `Register one. ${this.#byHand()}`);
  }

  untyped(): never {
    return this.#fail('it has no type', this.#byHand());
  }

  notAService(type: TypeInfo): never {
    if (type.isNamedData) return this.#fail(`${type.label} is plain data, and no factory returns one`, this.#byHand());
    return this.#fail(`its type, ${type.label}, is not a class or an interface`, this.#byHand());
  }

  unresolved(): never {
    return this.#fail(`${this.#lostType()} cannot be traced to a declaration`, this.#checkImport());
  }

  unknownToFactory(name: string, id: Id): never {
    const problem = `it is a function whose parameter "${name}" is not a parameter of ${this.#namesOf([id])[0]}`;
    return this.#fail(
      problem,
      'Give the two the same name, or list the names under "parameters" of a !service_factory.',
    );
  }

  /** For what autowiring leaves out although the parameter may have been meant to get it. */
  warnUnresolved(): void {
    this.warn(`${this.#lostType()} cannot be traced to a declaration, so it gets no service`, this.#checkImport());
  }

  /** A name that just misses that of an alias gets the plain service of its type, which is seldom what was meant. */
  warnOfNearAlias(type: TypeInfo): void {
    const { compilation, parameter } = this.request;
    const { name } = parameter;
    const letters = (text: string): string => text.replace(/[-_]/g, '').toLowerCase();
    const isNear = (known: string): boolean =>
      letters(known) === letters(name!) || (name!.length > 3 && didYouMean(name!, [known]) !== undefined);
    const near = name === undefined ? undefined : compilation.types.index.namesFor(type).find(isNear);
    if (near === undefined) return;
    const problem = `the alias for ${type.label} $${near} does not apply, since the names differ`;
    this.warn(
      problem,
      `Name the parameter "${near}". If it is meant to get another service, give it an alias of its own.`,
    );
  }

  warn(problem: string, hint: string, offers: readonly OfferedLine[] = []): void {
    this.#offers.push(...offers);
    this.request.filling.warnings.push(this.#fault(`For ${this.#subject()}, ${problem}.`, hint, 'AUTOWIRE_DOUBT'));
  }

  /** A tsconfig that extends a missing file has lost its `paths`, which is the likelier cause. */
  #checkImport(): string {
    const { compilation, parameter, spec } = this.request;
    const { tsconfigs, dir } = compilation.reflection.project;
    const { file, missingBases } = tsconfigs.ownerOf((parameter.location ?? spec.location).file);
    if (missingBases.length === 0) return CHECK_IMPORT;
    return `${displayPath(file!, dir)} extends "${missingBases[0]}", which is not there. ${CHECK_IMPORT}`;
  }

  #lostType(): string {
    const written = this.request.parameter.written?.();
    return written === undefined ? 'its type' : `its type ${written}`;
  }

  /** Names that clash are shown with their files. */
  #namesOf(candidates: readonly Id[]): string[] {
    const { ids } = this.request.compilation;
    return candidates.map((id) => `"${ids.hasNamesake(id) ? ids.spell(id) : ids.nameOf(id)}"`);
  }

  #choosing(id: Id, type: TypeInfo | undefined, opening: string): string {
    const { name } = this.request.parameter;
    const key = type && this.#referenceTo(type, id);
    if (key === undefined) return `${opening} by hand:\n  ${this.#argumentLine(id)}`;
    const target = yamlText(`@${this.#lines.spell(id)}`);
    const file = this.#lines.fileFor(id);
    const place =
      file === this.request.spec.location.file
        ? ''
        : ` in ${displayPath(file, this.request.compilation.input.projectDir)}`;
    const spec = this.#lines.definitionNear(id);
    for (const alias of spec ? [key, ...(name ? [`${key} $${name}`] : [])] : [])
      this.#offers.push({ spec: spec!, setting: { key: 'alias', id: alias, target: this.#lines.spellInValue(id) } });
    const lines = [`${opening} with an alias${place}:`, `  ${yamlText(key)}: ${target}`];
    if (name) lines.push('or, for parameters of this name only:', `  ${yamlText(`${key} $${name}`)}: ${target}`);
    return lines.join('\n');
  }

  /** How the service's file can name a type, if its module exports it. */
  #referenceTo(type: TypeInfo, target: Id): string | undefined {
    const [name, more] = type.ways[0]?.names ?? [];
    const site = name && !more && !type.isBareUnion ? type.site : undefined;
    if (!site || site.module === GLOBAL_MODULE) return undefined;
    return `${site.packageSpecifier ?? this.#lines.fromFile(site.module, target)}#${exportPathOf(site)}`;
  }

  #argumentLine(target: Id): string {
    const { parameter, position, spec } = this.request;
    const name = parameter.name === undefined ? String(position) : `$${parameter.name}`;
    const setting = {
      key: 'arguments',
      name,
      value: this.#lines.spellInValue(target),
      through: this.#wayTo(target),
    } as const;
    this.#offers.push({ spec, setting });
    return this.#lines.withSetting(yamlSetting(setting));
  }

  /** A parameter that is a function wants a function that gives the service, unless the service is one itself. */
  #wayTo(target: Id): ServiceSetting['through'] {
    const { parameter, compilation } = this.request;
    const form = parameter.type?.present().form;
    const offered = compilation.types.index.offerOf(target)?.type;
    if (form?.kind !== 'function' || !offered || offered.isAssignableTo(parameter.type!)) return undefined;
    return form.parameters.length > 0 ? 'factory' : 'closure';
  }

  get #lines(): ConfigLines {
    const { compilation, id, spec } = this.request;
    return new ConfigLines(compilation, id, spec);
  }

  #byHand(): string {
    const { name } = this.request.parameter;
    if (isOffered(this.request.spec)) return "The service is a bundle's: see its options, or define its id yourself.";
    const named = serviceOfToken(this.request);
    if (named !== undefined) return `To give it the service that its token names:\n  ${this.#argumentLine(named)}`;
    return name ? `To give it by hand: arguments: { $${name}: ... }, or "bind".` : 'Give it by hand in "arguments".';
  }

  #subject(): string {
    const { compilation, id, spec, parameter } = this.request;
    const service = quote(compilation.ids.nameOf(compilation.copies.get(spec) ?? id));
    return `${parameter.name === undefined ? 'a parameter' : `the parameter "${parameter.name}"`} of service ${service}`;
  }

  #fail(problem: string, hint: string, code = 'AUTOWIRE_FAILED'): never {
    throw new BuildError([this.#fault(`Cannot autowire ${this.#subject()}: ${problem}.`, hint, code)]);
  }

  #fault(message: string, hint: string, code: string): Fault {
    const { compilation, spec, parameter } = this.request;
    const { location } = parameter;
    const registered =
      location && spec.location.file
        ? `\nThe service is registered at ${formatLocation(spec.location, compilation.input.projectDir)}.`
        : '';
    return {
      code,
      message,
      location: location ?? spec.location,
      hint: hint + registered,
      offers: this.#offers.splice(0),
    };
  }
}
