import { memo } from '../support/memo.js';
import { isObjectLike } from './module-exports.js';
import type { NamedShape, TypeKey } from './reflection.js';
import type { TypeReader } from './type-reader.js';
import { parentClassOf, type ValueDeclarations } from './value-declarations.js';

/** The types that a class can stand in for. */
export class ClassTypes {
  readonly #ofValue = new Map<unknown, readonly TypeKey[]>();
  readonly #ofKey = new Map<TypeKey, readonly TypeKey[]>();
  readonly #namesTaken = new Map<string, number>();

  constructor(
    private readonly declarations: ValueDeclarations,
    private readonly types: TypeReader,
  ) {}

  /** An instance has the types of its class. */
  typesOf(value: unknown): readonly TypeKey[] {
    if (typeof value === 'function') return memo(this.#ofValue, value, () => this.#ofClass(value));
    const owner: unknown = isObjectLike(value)
      ? (Object.getPrototypeOf(value) as object | null)?.constructor
      : undefined;
    return typeof owner === 'function' && owner.name !== 'Object' ? this.typesOf(owner) : [];
  }

  supertypesOf(key: TypeKey): readonly TypeKey[] {
    return memo(this.#ofKey, key, () => [
      ...new Set([key, ...this.withBases([this.types.shapeOf(key)]).map((shape) => shape.key)]),
    ]);
  }

  /** These types, then all that they extend and implement. A generic one may come again with other arguments. */
  withBases(shapes: readonly NamedShape[]): NamedShape[] {
    const all = shapes.map((shape) => ({ shape, trail: [shape.key] }));
    const seen = new Set<string>();
    for (const { shape, trail } of all) {
      const spelling = `${shape.key}\0${shape.text}`;
      if (seen.has(spelling)) continue;
      seen.add(spelling);
      for (const base of this.types.basesOf(shape))
        if (!trail.includes(base.key)) all.push({ shape: base, trail: [...trail, base.key] });
    }
    return all.map(({ shape }) => shape);
  }

  /** The source knows of interfaces, and the running program of mixins, so both are asked. */
  #ofClass(value: { readonly name: string }): readonly TypeKey[] {
    const declaration = this.declarations.of(value);
    const own = declaration ? this.supertypesOf(this.types.keyOf(declaration)) : [this.#newKey(value.name)];
    const parent = parentClassOf(value);
    if (parent && declaration) this.declarations.suggest(parent, this.types.parentOf(declaration));
    const all = parent ? [...new Set([...own, ...this.typesOf(parent)])] : own;
    this.#ofKey.set(all[0]!, all);
    return all;
  }

  #newKey(name: string): TypeKey {
    const shown = typeof name === 'string' && name !== '' ? name : 'anonymous';
    const count = (this.#namesTaken.get(shown) ?? 0) + 1;
    this.#namesTaken.set(shown, count);
    return `(no source${count === 1 ? '' : ` ${count}`})#${shown}`;
  }
}
