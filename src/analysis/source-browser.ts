import type { Node } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import { Code, type ExportSite } from '../model/code.js';
import type { SourceLocation } from '../support/source-location.js';
import { Analysis } from './analysis.js';
import { inBatches } from './batches.js';
import type { Project } from './project.js';
import { readMethods } from './read-signature.js';
import type { Member, Parameter, Signature } from './signature.js';
import { locationOf } from './syntax.js';
import type { TypeInfo } from './type-info.js';
import { ast, ts } from './typescript.js';

const { SymbolFlags } = ts;
const LONGEST_HEAD = 400;

/** Something in the source, as an editor shows it. */
export interface Declared {
  readonly name: string;
  readonly kind: 'class' | 'type' | 'function' | 'value' | 'method' | 'parameter';
  readonly location?: SourceLocation;
  /** Its declaration, short of its body or its value. */
  readonly head?: string;
  readonly documentation?: string;
}

/** A class, or else the function or method whose result a service is. */
export interface Maker {
  readonly site: ExportSite;
  readonly member?: Member;
}

/** Looks into the source for an editor, with a program of just the files that are asked about. It gives plain data. */
export class SourceBrowser {
  readonly #analysis: Analysis;

  constructor(project: Project) {
    this.#analysis = new Analysis(project, () => undefined);
  }

  declarationAt(site: ExportSite): Declared | undefined {
    const symbol = this.#analysis.symbolOf(site);
    const node = symbol?.declarations[0]?.resolve();
    if (!symbol || !node) return undefined;
    const documentation = symbol.getDocumentationComment(this.#analysis.reading.checker);
    const location = locationOf((node as { name?: Node }).name ?? node);
    return { name: symbol.name, kind: kindOf(symbol), location, head: headOf(node), documentation };
  }

  choicesAt(site: ExportSite): Declared[] {
    const choices = [...this.#analysis.choicesAt(site)].filter(([name]) => !/^(?:prototype$|__)/.test(name));
    const { reading } = this.#analysis;
    return inBatches(choices, ([name, symbol]) => ({ name, kind: kindOf(reading.targetOf(symbol) ?? symbol) }));
  }

  /** Those of a maker, or of a method of what it makes. The members of an object that is spelt out count too. */
  parametersOf(maker: Maker, method?: string): Declared[] {
    const instance = method === undefined ? undefined : this.#madeBy(maker);
    const signature =
      method === undefined ? this.#signatureOf(maker) : instance && this.#analysis.methodOf(instance, method);
    const withMembers = (parameter: Parameter): readonly Parameter[] =>
      parameter.isDestructured || parameter.type?.present().isWrittenInPlace
        ? [parameter, ...(parameter.members?.()?.all ?? [])]
        : [parameter];
    return (signature?.parameters ?? []).flatMap(withMembers).flatMap((parameter) => {
      const { name, location } = parameter;
      return name === undefined ? [] : { name, kind: 'parameter' as const, location, head: parameterText(parameter) };
    });
  }

  /** The public methods of what a maker makes, or else the static ones of its class. */
  methodsOf(maker: Maker, isStatic = false): Declared[] {
    const holder = isStatic ? this.#analysis.typeOf(codeAt(maker.site)) : this.#madeBy(maker);
    return (holder ? readMethods(holder) : []).map(({ name, signature: { parameters, location } }) => ({
      name,
      kind: 'method',
      location,
      head: `${name}(${parameters.map(parameterText).join(', ')})`,
    }));
  }

  #signatureOf({ site, member }: Maker): Signature | undefined {
    const isClass = this.#analysis.readExport(site).kind === 'class';
    return this.#analysis.signatureOf(codeAt(site), member ?? { kind: isClass ? 'constructor' : 'function' });
  }

  #madeBy(maker: Maker): TypeInfo | undefined {
    const isCalled = maker.member && maker.member.kind !== 'constructor';
    const named = isCalled ? undefined : this.#analysis.typeNamed(maker.site);
    if (named) return this.#analysis.typeOfKey(named.key);
    const signature = this.#signatureOf(maker);
    const result = signature ? signature.returns?.()?.type : this.#analysis.typeOf(codeAt(maker.site));
    return (result?.promised ?? result)?.present();
  }
}

function codeAt(site: ExportSite): Code {
  return new Code(site.name, 'function').exportedAt(site);
}

function kindOf({ flags }: Symbol): Declared['kind'] {
  if (flags & SymbolFlags.Class) return 'class';
  if (flags & (SymbolFlags.Function | SymbolFlags.Method)) return 'function';
  return flags & SymbolFlags.Value ? 'value' : 'type';
}

function parameterText({ name = '{ … }', rest, optional, hasDefault, written, type }: Parameter): string {
  const label = written?.() ?? type?.label;
  return `${rest ? '...' : ''}${name}${optional || hasDefault ? '?' : ''}${label ? `: ${label}` : ''}`;
}

function headOf(node: Node): string {
  const tree = node.getSourceFile();
  const parts = node as { body?: Node; initializer?: Node; members?: { pos: number }; modifiers?: Iterable<Node> };
  const decorators = [...(parts.modifiers ?? [])].filter(ast.isDecorator);
  const end = (parts.body ?? parts.initializer ?? parts.members)?.pos ?? node.end;
  const head = tree.text.slice(decorators.at(-1)?.end ?? node.getStart(tree), end);
  return head
    .replace(/\s*[{=;]\s*$/, '')
    .trim()
    .slice(0, LONGEST_HEAD);
}
