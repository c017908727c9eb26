/** The subset of JavaScript that an expression may use. A `Leaf` is what it asks of the container. */
export type Expression<Leaf> =
  | { readonly kind: 'leaf'; readonly leaf: Leaf }
  | { readonly kind: 'literal'; readonly value: string | number | boolean | null | undefined }
  | { readonly kind: 'array'; readonly items: readonly Expression<Leaf>[] }
  | { readonly kind: 'object'; readonly entries: readonly (readonly [string, Expression<Leaf>])[] }
  | { readonly kind: 'template'; readonly parts: readonly (string | Expression<Leaf>)[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression<Leaf> }
  | {
      readonly kind: 'binary';
      readonly operator: string;
      readonly left: Expression<Leaf>;
      readonly right: Expression<Leaf>;
    }
  | {
      readonly kind: 'conditional';
      readonly test: Expression<Leaf>;
      readonly yes: Expression<Leaf>;
      readonly no: Expression<Leaf>;
    }
  | {
      readonly kind: 'member';
      readonly object: Expression<Leaf>;
      readonly key: string | Expression<Leaf>;
      readonly optional: boolean;
      /** Present when the member is called. */
      readonly args?: readonly Expression<Leaf>[];
    };

/** One call of the functions that an expression has. */
export type Request =
  | { readonly function: 'service' | 'parameter' | 'env' | 'hasParameter'; readonly name: string }
  | { readonly function: 'arg'; readonly name: string | number };
