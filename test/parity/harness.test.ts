// The parity tests mean something only if decoys are not code, and if a module that runs is seen to.
import ts from '../../tools/typescript.js';
import { buildAll } from './build.js';
import { withDecoys } from './decoys.js';
import { examples, faults, hosts, samples, typeCases } from './subjects.js';

/** Each statement of a file with its line, apart from the decoys' unused constants. */
function statementsOf(file: string, text: string | Buffer): string[] {
  const source = ts.createSourceFile(file, String(text), ts.ScriptTarget.Latest);
  return source.statements
    .map((node) => `${source.getLineAndCharacterOfPosition(node.getStart(source)).line} ${node.getText(source)}`)
    .filter((statement) => !/^\d+ const decoy(Text\d+ = "[^"]*"|Template\d+ = `[^`]*`);$/.test(statement));
}

test('decoys are in every source file, and change no statement', () => {
  for (const { files } of [...samples(), ...hosts(), ...faults(), ...examples(), ...typeCases()]) {
    for (const [file, text] of Object.entries(withDecoys(files))) {
      if (!/\.[cm]?[jt]s$/.test(file)) continue;
      expect(text).toContain('// class implements');
      expect(statementsOf(file, text)).toEqual(statementsOf(file, files[file]!));
    }
  }
});

test('a build tells which modules it ran, in every format', async () => {
  const files = {
    'package.json': '{"type": "module"}',
    'services.ts': "import './a.cjs'; import './b.cts'; import './c.mjs'; export default () => {};",
    ...{ 'a.cjs': '', 'b.cts': 'export {};', 'c.mjs': '', 'unused.mjs': '' },
  };
  const subjects = [false, true].map((byCommand) => ({ name: 'script', files, entries: ['services.ts'], byCommand }));
  const ran = ['a.cjs', 'b.cts', 'c.mjs', 'services.ts'];
  expect(await buildAll(subjects, 'read')).toMatchObject([{ ran }, { ran }]);
});
