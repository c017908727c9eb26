import type * as t from '@babel/types';
import { messageOf } from '../support/fault.js';
import { SourceFile, type SourceLocation } from '../support/source-location.js';
import type { Disk } from './disk.js';
import { isCode, isTypeScript } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { buildScope, type Scope } from './scope.js';
import { parseProgram } from './syntax.js';

interface Parsed {
  readonly program?: t.Program;
  readonly scope?: Scope;
  readonly error?: { readonly message: string; readonly location: SourceLocation };
}

/** Parses each file once. */
export class Sources {
  readonly #parsed = new Map<string, Parsed>();

  constructor(private readonly disk: Disk) {}

  /** `undefined` if the file cannot be read or parsed. */
  scopeOf(file: string): Scope | undefined {
    return this.#parse(file).scope;
  }

  programOf(file: string): t.Program | undefined {
    return this.#parse(file).program;
  }

  syntaxErrorOf(file: string): Parsed['error'] {
    return this.#parse(file).error;
  }

  /** Where a file first quotes something that ends in `ending`. */
  placeOfText(file: string, ending: string): SourceLocation | undefined {
    const text = this.disk.text(file) ?? '';
    const quoted = [...text.matchAll(/(['"])(.*?)\1/g)].find((match) => match[2]!.endsWith(ending));
    return quoted && new SourceFile(file, text).at(quoted.index);
  }

  #parse(file: string): Parsed {
    return memo(this.#parsed, file, () => {
      const text = isCode(file) ? this.disk.text(file) : undefined;
      if (text === undefined) return {};
      const source = new SourceFile(file, text);
      const located = (error: unknown): Parsed['error'] => ({
        message: messageOf(error).replace(/ \(\d+:\d+\)$/, ''),
        location: source.at((error as { pos?: number }).pos ?? 0),
      });
      try {
        const { program, errors } = parseProgram(text, file);
        // In TypeScript the parser also complains of what is allowed, such as decorated parameters.
        const error = errors.length > 0 && !isTypeScript(file) ? located(errors[0]) : undefined;
        return { program, scope: buildScope(program.body, source), error };
      } catch (error) {
        return { error: located(error) };
      }
    });
  }
}
