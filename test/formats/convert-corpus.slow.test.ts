import fs from 'node:fs';
import path from 'node:path';
import { convertFile } from '../../src/cli/convert-file.js';
import { expectCase, extensionsOf, readCases } from '../support/conformance.js';
import { project } from '../support/project.js';

const valid = readCases().filter(({ expected }) => expected.error?.phase !== 'build');

test.each(valid.map((recorded) => [recorded.name, recorded] as const))(
  '%s means the same in every format',
  async (_, recorded) => {
    const dir = project(recorded.files);
    const other = recorded.entry.endsWith('.xml') ? 'yaml' : 'xml';
    const steps = [
      [recorded.entry, `moved/deeper/converted.${other}`],
      [recorded.entry, 'script/converted.cjs'],
      ['script/converted.cjs', `back.${recorded.entry}`],
    ] as const;
    for (const [from, to] of steps) {
      await convertFile(path.join(dir, from), path.join(dir, to), { extensions: extensionsOf(recorded) });
      await expectCase(recorded, 'in memory', dir, to).catch((error) => {
        throw new Error(`${to}:\n${fs.readFileSync(path.join(dir, to), 'utf8')}\n${error.message}`, { cause: error });
      });
    }
  },
);
