import path from 'node:path';
import { fail } from '../../support/fault.js';
import type { CodeUse } from '../../model/code.js';
import { PROJECT_DIR } from '../../model/parameter-resolver.js';
import { escapePercent, splitPlaceholders } from '../../model/placeholder-text.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { CheckedValue, Value } from '../../model/value.js';
import type { EnvUser, EnvValue, OptionValue, PlanValue } from '../plan.js';
import type { LinkContext } from './link-context.js';
import { linkEnv } from './link-env.js';

export const NULL: PlanValue = { kind: 'scalar', value: null };

/** Links what a parameter may hold: scalars, text with placeholders, lists, maps and constants. */
export class DataLinker {
  constructor(
    protected readonly context: LinkContext,
    /** Starts a sentence: `Service "mailer"`. */
    protected readonly user: string,
    private readonly uses: EnvUser,
  ) {}

  /** `undefined` is a missing optional service, for its surroundings to deal with. */
  link(value: Value): PlanValue | undefined {
    const { parameters } = this.context.compilation;
    const mayHoldParameters = value.kind === 'literal' || value.kind === 'list' || value.kind === 'map';
    return this.linkExpanded(mayHoldParameters ? parameters.expand(value, this.user) : value);
  }

  /** `isOwn` is for the parameter that the value belongs to, which cannot be looked up by its own name. */
  linkExpanded(value: Value, isOwn = false): PlanValue | undefined {
    const name = isOwn ? undefined : this.context.largeParameters.get(value);
    if (name !== undefined) {
      (this.uses.lookedUp ??= new Set()).add(name);
      return { kind: 'parameter', name };
    }
    switch (value.kind) {
      case 'literal':
        return typeof value.value === 'string'
          ? this.text(value.value, value.location)
          : { kind: 'scalar', value: value.value };
      case 'bytes':
        return { kind: 'bytes', base64: value.base64 };
      case 'list':
        return { kind: 'list', items: value.items.flatMap((item) => this.optional(this.linkExpanded(item)) ?? []) };
      case 'map': {
        const entries: [PlanValue, PlanValue][] = [];
        for (const entry of value.entries) {
          const linked = this.linkExpanded(entry.value);
          if (linked) entries.push([this.text(entry.key, entry.location, true), linked]);
        }
        return { kind: 'map', entries, isPartial: value.isPartial };
      }
      case 'constant':
        return { kind: 'code', code: this.context.compilation.code.get(value.code) };
      case 'checked':
        return this.#option(value);
      default:
        return this.linkWiring(value);
    }
  }

  /** Only a service can be off, and data holds none. */
  protected optional(linked: PlanValue | undefined): PlanValue | undefined {
    return linked;
  }

  protected linkWiring(value: Value): PlanValue | undefined {
    const hint = 'A parameter holds plain data. For text that starts with an at sign, write @@.';
    return fail(
      'INVALID_PARAMETER',
      `${this.user} holds a ${value.kind}, which only a service's definition may.`,
      value.location,
      hint,
    );
  }

  /** With the parameters already replaced. A placeholder alone keeps its type, unless the result has to be text. */
  private text(written: string, location: SourceLocation, mustBeText = false): PlanValue {
    const source = this.#fromProject(written);
    this.#noteAbsolutePath(source, location);
    if (!source.includes('%')) return { kind: 'scalar', value: source };
    const parts = splitPlaceholders(source).map((part) =>
      part.kind === 'text'
        ? part.text
        : part.kind === 'env'
          ? this.env(part.expression, location)
          : ({ kind: 'projectDir' } as const),
    );
    const [only] = parts;
    if (parts.length === 1 && typeof only === 'string') return { kind: 'scalar', value: only };
    if (parts.length === 1 && typeof only === 'object' && !mustBeText) return only;
    const notText = parts.find(
      (part) =>
        typeof part === 'object' &&
        part.kind === 'env' &&
        part.types.every((type) => type === 'list' || type === 'map'),
    );
    if (notText) {
      const message = `${this.user} puts %env(${(notText as EnvValue).expression})% inside text, but it gives a list or a map.`;
      fail('INVALID_ENV', message, location, 'Pick one item with key:.');
    }
    return { kind: 'text', parts };
  }

  /** Lets the path that an `option.path()` gave, or one below it, move with the project. */
  #fromProject(text: string): string {
    const { registry, input } = this.context.compilation;
    for (const known of registry.optionUses.paths) {
      if (!text.startsWith(known) || /[^\\/]/.test(text.charAt(known.length))) continue;
      const relative = path.relative(escapePercent(input.projectDir), known);
      if (path.isAbsolute(relative)) break;
      return `%${PROJECT_DIR}%${relative && '/'}${relative.replaceAll(path.sep, '/')}${text.slice(known.length)}`;
    }
    return text;
  }

  #noteAbsolutePath(text: string, location: SourceLocation): void {
    const { input } = this.context.compilation;
    if (input.projectDir.length < 2 || !text.startsWith(input.projectDir)) return;
    const message = `${this.user} holds the project's absolute path, so the dump will not work from another folder.`;
    input.warn({
      code: 'ABSOLUTE_PATH',
      message,
      location,
      hint: "Start it with %kernel.project_dir%, or param('kernel.project_dir').",
    });
  }

  protected env(expression: string, location: SourceLocation): EnvValue {
    const value = linkEnv(this.context, expression, location, this.user);
    this.uses.env.push(value);
    return value;
  }

  #option({ text, path, rule, validators, parsed, location }: CheckedValue): PlanValue {
    const { codes } = this.context.compilation.registry;
    const use = (code: unknown, what: string): CodeUse => ({
      code: codes.of(code),
      location,
      role: `${what} that the option "${path}" needs at run time`,
      hint: `Write the value itself in place of %env()%. Or the extension can import ${what} from a module that exports it and does not import kiln-di.`,
    });
    const option: OptionValue = {
      kind: 'option',
      path,
      source: variablesIn(text),
      value: parsed ? this.linkExpanded(parsed.input)! : this.text(text, location),
      rule,
      tests: validators.map(({ test, expected }) => ({ test: use(test, 'a validator'), expected })),
      parsed: parsed && {
        ...parsed,
        schema: use(parsed.schema, 'a schema'),
        variables: parsed.variables.map(([keys, written]) => [keys, variablesIn(written)]),
      },
    };
    this.uses.options.push(option);
    return option;
  }
}

function variablesIn(text: string): string {
  return text.match(/%env\([^%\s]*\)%/g)?.join(' and ') ?? text;
}
