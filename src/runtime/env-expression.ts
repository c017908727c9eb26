/** One processor of a chain. */
export interface EnvStep {
  readonly processor: string;
  readonly argument?: string;
}

export interface EnvExpression {
  /** Outermost first, as written. */
  readonly steps: readonly EnvStep[];
  readonly variable: string;
}

/** The name in `%env(*)%`. */
export const ALL_VARIABLES = '*';

const TAKES_ARGUMENT = new Set(['key', 'default', 'enum']);

/** Reads `key:port:json:DATABASE`. A processor that lacks its argument comes back without one. */
export function parseEnvExpression(expression: string): EnvExpression {
  const words = expression.split(':');
  const variable = words.pop()!;
  const steps: EnvStep[] = [];
  for (let i = 0; i < words.length; i++) {
    const processor = words[i]!;
    steps.push(takesArgument(processor) ? { processor, argument: words[++i] } : { processor });
  }
  return { steps, variable };
}

export function takesArgument(processor: string): boolean {
  return TAKES_ARGUMENT.has(processor);
}
