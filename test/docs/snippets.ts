import * as kiln from 'kiln-di';
import ts from '../../tools/typescript.js';
import type { Step } from './page.js';

type Files = Record<string, string>;

const XMLNS = 'xmlns="urn:kiln:services" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

export const CHECKS = `import assert from 'node:assert/strict';
import fs from 'node:fs';
import { ContainerBuilder } from 'kiln-di';

export function gives(actual: unknown, expected: unknown) {
  assert.deepEqual(actual, expected);
}

export function throws(work: () => Promise<unknown>, code: string) {
  return assert.rejects(work, { code });
}

export async function dumpAlike(files: string[], out: string) {
  let first: string | undefined;
  for (const file of files) {
    const builder = new ContainerBuilder({ environment: 'production' });
    await builder.load(file);
    await builder.dump(out);
    assert.deepEqual(builder.getWarnings().filter(({ code }) => code !== 'DEPRECATED'), []);
    const text = fs.readFileSync(out, 'utf8');
    assert.equal(text, (first ??= text));
  }
}
`;

/** Turns the blocks that have no file name into modules. The first file of each result is the one to run. */
export class Snippets {
  /** The text of the page's app.ts. */
  app = '';
  #dump: string | undefined;

  services({ line, yaml, xml, ts: script }: Step & { kind: 'services' }, isUsedNext: boolean): Files {
    const spellings: Files = { [`line-${line}.yaml`]: yaml };
    if (xml) spellings[`line-${line}.xml`] = `<container ${XMLNS}>\n${xml}</container>`;
    if (script) {
      const [, imports, body] = /^((?:import .*\n)*)([^]*)/.exec(script)!;
      spellings[`line-${line}.services.ts`] =
        `import { ${Object.keys(kiln).join(', ')} } from 'kiln-di'; ${this.#appImport()} ${imports}
        export default defineConfig((config) => {\n${body}});`;
    }
    this.#dump = `./line-${line}.gen.js`;
    const main = `import { dumpAlike } from './checks.js';
      await dumpAlike(${JSON.stringify(Object.keys(spellings))}, 'line-${line}.gen.ts');
      ${isUsedNext ? '' : `await (await import('${this.#dump}')).createContainer().warmUp();`}`;
    return { [`line-${line}.ts`]: main, ...spellings };
  }

  script({ line, language, text }: Step & { kind: 'script' }): Files {
    const prelude = ["import * as checks from './checks.js';"];
    if (this.#dump && !/^import /m.test(text)) {
      prelude.push(`import { createContainer } from '${this.#dump}';`, this.#appImport());
      if (!/\b(?:const|using) container\b/.test(text)) prelude.push('const container = createContainer();');
    }
    return { [`line-${line}.${language}`]: `${prelude.join(' ')}\n${withAssertions(text)}` };
  }

  #appImport(): string {
    const names = Array.from(this.app.matchAll(/^export (?:async |abstract )?(?:class|function|const|enum) (\w+)/gm));
    return names.length > 0 ? `import { ${names.map((match) => match[1]).join(', ')} } from './app.js';` : '';
  }
}

function withAssertions(text: string): string {
  const source = ts.createSourceFile('script.ts', text, ts.ScriptTarget.Latest, true);
  let result = '';
  let done = 0;
  const visit = (node: ts.Node): void => {
    const claim = ts.isExpressionStatement(node) && /^ \/\/ (→|throws) (.+)/.exec(text.slice(node.end));
    if (!claim) return ts.forEachChild(node, visit);
    const expression = node.expression.getText();
    result += text.slice(done, node.getStart());
    result +=
      claim[1] === '→'
        ? `checks.gives(${expression}, ${claim[2]});`
        : `await checks.throws(async () => ${expression}, '${claim[2]}');`;
    done = node.end + claim[0].length;
  };
  visit(source);
  result += text.slice(done);
  if (/\/\/ (?:→|throws) /.test(result)) throw new Error('A "→" or "throws" does not follow an expression.');
  return result;
}
