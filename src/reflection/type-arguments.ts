import type * as t from '@babel/types';
import type { ClassTypes } from './class-types.js';
import type { Fit, NamedShape } from './reflection.js';
import type { TypeReader } from './type-reader.js';
import { textOf, type WrittenType } from './written-type.js';

/** A type argument, with aliases followed. */
type Term =
  | { readonly kind: 'any' }
  | { readonly kind: 'union'; readonly members: readonly WrittenType[] }
  | { readonly kind: 'named'; readonly shape: NamedShape }
  | { readonly kind: 'primitive'; readonly keyword: string; readonly literal?: string }
  | { readonly kind: 'opaque'; readonly written: WrittenType };

const BEST_FIRST: readonly Fit[] = ['same', 'narrower', 'open', 'unsure', 'different'];
/** Ends the comparison of types that refer to themselves. */
const MAX_DEPTH = 8;

const best = (fits: readonly Fit[]): Fit => BEST_FIRST.find((fit) => fits.includes(fit)) ?? 'different';
const worst = (fits: readonly Fit[]): Fit => BEST_FIRST.findLast((fit) => fits.includes(fit)) ?? 'same';

/** Tells `Repository<User>` from `Repository<Order>`. Like the rest of autowiring it goes by names, not by shapes. */
export class TypeArguments {
  constructor(
    private readonly types: TypeReader,
    private readonly classTypes: ClassTypes,
  ) {}

  /** `offered` are the types that a service is declared to have. */
  fit(offered: readonly NamedShape[], wanted: NamedShape, depth = 0): Fit {
    const uses = this.classTypes.withBases(offered).filter(({ key }) => key === wanted.key);
    const fitOf = ({ typeArguments: given = [] }: NamedShape): Fit =>
      worst((wanted.typeArguments ?? []).map((each, at) => this.#compare(given[at], each, depth + 1)));
    return best((uses.length > 0 ? uses : [{ ...wanted, typeArguments: [] }]).map(fitOf));
  }

  #compare(offered: WrittenType | undefined, wanted: WrittenType, depth: number): Fit {
    const [have, want] = [this.#termOf(offered), this.#termOf(wanted)];
    if (want.kind === 'any') return 'same';
    if (!offered || have.kind === 'any') return 'open';
    if (depth > MAX_DEPTH) return 'unsure';
    if (have.kind === 'union') {
      const fits = have.members.map((member) => this.#compare(member, wanted, depth + 1));
      if (worst(fits) === 'different') return best(fits) === 'different' ? 'different' : 'unsure';
      const isWhole = want.kind === 'union' && want.members.length === fits.length;
      return isWhole && worst(fits) === 'narrower' ? 'same' : worst(fits);
    }
    if (want.kind === 'union')
      return worst(['narrower', best(want.members.map((member) => this.#compare(offered, member, depth + 1)))]);
    if (have.kind === 'named' && want.kind === 'named') return this.#compareNamed(have.shape, want.shape, depth);
    if (have.kind === 'primitive' && want.kind === 'primitive' && have.keyword === want.keyword) {
      if (have.literal === want.literal) return 'same';
      return want.literal === undefined ? 'narrower' : have.literal === undefined ? 'unsure' : 'different';
    }
    if (have.kind === 'opaque' && want.kind === 'opaque' && isSameText(have.written, want.written)) return 'same';
    return have.kind === 'opaque' || want.kind === 'opaque' ? 'unsure' : 'different';
  }

  #compareNamed(have: NamedShape, want: NamedShape, depth: number): Fit {
    if (this.classTypes.supertypesOf(have.key).includes(want.key))
      return worst([have.key === want.key ? 'same' : 'narrower', this.fit([have], want, depth)]);
    return this.classTypes.supertypesOf(want.key).includes(have.key) ? 'unsure' : 'different';
  }

  #termOf(written: WrittenType | undefined): Term {
    if (!written || /^TS(?:Any|Unknown|Object|Never)Keyword$/.test(written.node.type)) return { kind: 'any' };
    const { node, context } = written;
    const inside = (part: t.Node): WrittenType => ({ node: part, context });
    if (node.type === 'TSParenthesizedType') return this.#termOf(inside(node.typeAnnotation));
    if (node.type === 'TSUnionType') return { kind: 'union', members: node.types.map(inside) };
    if (node.type === 'TSArrayType') return namedTerm('globalThis#Array', [inside(node.elementType)]);
    if (node.type.endsWith('Keyword')) return { kind: 'primitive', keyword: textOf(written) };
    if (node.type === 'TSLiteralType' && 'value' in node.literal)
      return { kind: 'primitive', keyword: typeof node.literal.value, literal: String(node.literal.value) };

    const use = this.types.useOf(written);
    if (use?.kind === 'generic') return this.#termOf(use.argument);
    if (use?.kind === 'global' && use.name in globalThis) return namedTerm(`globalThis#${use.name}`, use.args);
    if (use?.kind !== 'declared') return { kind: 'opaque', written };
    const aliased = this.types.aliasedBy(use.declaration, use.args, context.depth);
    const term = aliased && this.#termOf(aliased);
    if (term && term.kind !== 'opaque') return term;
    const shape = this.types.readDeclared(use.declaration, use.args, context.depth)?.shape;
    return shape?.kind === 'named' ? { kind: 'named', shape } : namedTerm(this.types.keyOf(use.declaration), use.args);
  }
}

function namedTerm(key: string, typeArguments: readonly WrittenType[]): Term {
  return { kind: 'named', shape: { kind: 'named', key, name: key, typeArguments } };
}

/** In two files, or with type parameters in reach, the same words may mean different things. */
function isSameText(a: WrittenType, b: WrittenType): boolean {
  const isSamePlace = a.context.scope === b.context.scope && !a.context.generics && !b.context.generics;
  return isSamePlace && textOf(a) === textOf(b);
}
