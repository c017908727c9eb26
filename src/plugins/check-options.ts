import { didYouMean } from '../runtime/suggest.js';
import { callSite } from '../support/call-site.js';
import { fail } from '../support/fault.js';
import type { PluginOptions } from './plugin-options.js';

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const TEXT: Rule = ['a string', isText];
const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
const RULES: Record<keyof PluginOptions, Rule> = {
  entry: TEXT,
  out: TEXT,
  projectDir: ['a path or a file URL', (value) => isText(value) || value instanceof URL],
  environment: TEXT,
  debug: BOOLEAN,
  importServices: BOOLEAN,
  exposePrivate: BOOLEAN,
  importExtension: ['"js", "ts" or "none"', (value) => value === 'js' || value === 'ts' || value === 'none'],
  only: ['a list of ids, each a string', (value) => Array.isArray(value) && value.every(isText)],
  lazyImports: BOOLEAN,
  standalone: BOOLEAN,
  poll: BOOLEAN,
};
const USAGE = "Write: kiln({ entry: 'config/services.yaml', out: 'src/container.gen.ts' })";

/** A bundler's config is seldom type-checked, so a slip in it is caught here. */
export function checkOptions(options: PluginOptions): PluginOptions {
  const caller = callSite();
  const refuse = (message: string, hint = USAGE): never => fail('INVALID_ARGUMENT', message, caller, hint);
  if (typeof options !== 'object' || options === null) refuse('kiln() needs the option "out".');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      const names = Object.keys(RULES);
      refuse(`kiln() has no option "${name}".`, didYouMean(name, names) ?? `There are: ${names.join(', ')}.`);
    }
    const [expected, accepts] = RULES[name as keyof PluginOptions];
    if (value !== undefined && !accepts(value)) refuse(`The option "${name}" of kiln() must be ${expected}.`);
  }
  if (options.out === undefined) refuse('kiln() needs the option "out".');
  return options;
}
