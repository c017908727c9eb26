import fs from 'node:fs';
import path from 'node:path';
import { project, ROOT, writeFiles } from '../support/project.js';
import { filesOf, type Cases } from './case.js';
import { doubtsOf, typeErrorsOf, wire, type Mode, type Wired } from './wire.js';

export interface Setting {
  readonly files: Record<string, string>;
  readonly hasNodeTypes?: boolean;
  /** The compiler that checks the dump, and its flags. Without one, the dump is not checked. */
  readonly tsc?: string[];
}

/** The cases of all the groups, each with a title and with the id that names its folder. */
export function numbered(groups: Record<string, Cases>) {
  return Object.entries(groups)
    .flatMap(([group, each]) =>
      Object.entries(each).map(([title, rest]) => ({
        title: `${group.toLowerCase().replaceAll('_', ' ')}: ${title}`,
        ...rest,
      })),
    )
    .map((each, at) => ({ id: `case${at}`, ...each }));
}

/** Declares a test for each case. All of them share one project, built once in each mode. */
export function testCases(modes: Mode[], { files, hasNodeTypes, tsc }: Setting, groups: Record<string, Cases>): void {
  const cases = numbered(groups);
  let dirs: string[];
  let builds: Wired[];

  function newProject(): string {
    const root = project({ 'package.json': '{}', ...files });
    for (const each of cases) writeFiles(path.join(root, each.id), filesOf(each.id, each));
    if (hasNodeTypes) {
      fs.mkdirSync(path.join(root, 'node_modules/@types'), { recursive: true });
      fs.symlinkSync(
        path.join(ROOT, 'node_modules/@types/node'),
        path.join(root, 'node_modules/@types/node'),
        'junction',
      );
    }
    return root;
  }

  beforeAll(async () => {
    // Kept apart, so that the many cases that work are built only once.
    const ids = [true, false].map((fails) => cases.filter(({ refused }) => !!refused === fails).map(({ id }) => id));
    dirs = modes.map(newProject);
    builds = await Promise.all(modes.map((mode, at) => wire(dirs[at]!, ids, mode)));
  }, 600_000);

  test.each(cases.map((each) => [each.title, each] as const))('%s', (_, { id, gets, refused, says }) => {
    const said = says || refused ? expect.stringMatching(says ?? /./) : '';
    for (const { outcomes } of builds) {
      const outcome = outcomes[id]!;
      expect({ gets: outcome.gets, refused: outcome.faults[0]?.code, said: doubtsOf(outcome) }).toEqual({
        gets,
        refused,
        said,
      });
    }
  });

  if (modes.length > 1)
    test('reading gives the dump that importing gives', () => {
      expect(builds[1]!.dump).toBe(builds[0]!.dump);
    });

  if (!tsc) return;
  test('tsc accepts the dump, and the cases', () => {
    const isExcused = (error: string) => cases.some(({ id, illTyped }) => illTyped && error.startsWith(`${id}/`));
    expect(typeErrorsOf(dirs[0]!, tsc).filter((error) => !isExcused(error))).toEqual([]);
  });
}
