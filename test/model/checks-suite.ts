import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { project, ROOT } from '../support/project.js';
import { BEYOND_TSC, MISTAKES, PRELUDE, RIGHT, RIGHT_SINCE } from './checked-programs.js';

/** Defines a test for each program, against the built declarations. `findTsc` gives the compiler's script. */
export function checkPrograms(findTsc: () => string): void {
  const passing = Object.entries({ ...RIGHT, ...RIGHT_SINCE, ...BEYOND_TSC });
  const programs = [...passing, ...Object.entries(MISTAKES)].map(([, text]) => text);
  const firstLine = PRELUDE.split('\n').length;
  let errors: string[];
  const errorsIn = (text: string) => errors.filter((error) => error.startsWith(`p${programs.indexOf(text)}.ts(`));

  beforeAll(() => {
    const compilerOptions = {
      ...{ strict: true, module: 'nodenext', target: 'es2022', skipLibCheck: true },
      ...{ declaration: true, emitDeclarationOnly: true, outDir: 'out' },
      ...{ types: ['node'], typeRoots: [path.join(ROOT, 'node_modules/@types')] },
    };
    const cwd = project({
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      ...Object.fromEntries(programs.map((text, at) => [`p${at}.ts`, PRELUDE + text])),
    });
    const { stdout } = spawnSync(process.execPath, [findTsc(), '--pretty', 'false'], { cwd, encoding: 'utf8' });
    errors = stdout.split(/\n(?=\S)/);
  }, 120_000);

  test.each(passing)('accepts %s', (_, text) => {
    expect(errorsIn(text)).toEqual([]);
  });

  test.each(Object.entries(MISTAKES))('refuses %s', (_, text) => {
    const problem = `^p\\d+\\.ts\\(${firstLine},[^]*\\b(?:(?:Class|Factory|Id|Value)For|NotOfTokenType|MemberName)<`;
    expect(errorsIn(text)).toEqual([expect.stringMatching(new RegExp(problem))]);
  });
}
