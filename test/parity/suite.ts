import { buildAll } from './build.js';
import { withDecoys, withoutMovedColumns } from './decoys.js';
import type { Outcome, Subject } from './subject.js';

/** What a user sees of a build. Two builds that crash alike do not agree. */
function resultOf({ dump, faults, warnings, crash }: Outcome, show = (fault: string) => fault) {
  expect(crash).toBeUndefined();
  // Only running a module shows that it throws, which for an unused service is a warning.
  const shared = warnings.filter((warning) => !warning.startsWith('IMPORT_FAILED'));
  return { faults: faults.map(show), warnings: shared.map(show), dump };
}

const codesOf = (outcome: Outcome) => [...new Set(resultOf(outcome).faults.map((fault) => fault.split(' ')[0]))];

const DUMPED = { faults: [], dump: expect.any(String) };

/** Declares the tests of each subject, which is built four times: by reading and by importing, plain and with decoys. */
export function testParity(subjects: Subject[]): void {
  const misleading = subjects.map((subject) => ({ ...subject, files: withDecoys(subject.files) }));
  let builds: Outcome[][];

  beforeAll(async () => {
    builds = await Promise.all(
      [subjects, misleading].flatMap((each) => [buildAll(each, 'read'), buildAll(each, 'import')]),
    );
  }, 900_000);

  describe.each(subjects.map((subject, at) => [subject.name, subject, at] as const))('%s', (_, subject, at) => {
    const outcomes = () => ({
      read: builds[0]![at]!,
      imported: builds[1]![at]!,
      readWithDecoys: builds[2]![at]!,
      importedWithDecoys: builds[3]![at]!,
    });

    if (subject.cannotBeImported) {
      test('importing fails with IMPORT_FAILED, and reading does not', () => {
        const { read, imported } = outcomes();
        expect(codesOf(imported)).toEqual(['IMPORT_FAILED']);
        expect(codesOf(read)).not.toContain('IMPORT_FAILED');
        if (!subject.mayBeRefused) expect(resultOf(read)).toMatchObject(DUMPED);
      });
    } else {
      test('reading and importing agree', () => {
        const { read, imported } = outcomes();
        expect(resultOf(read)).toEqual(resultOf(imported));
        if (!subject.mayBeRefused) expect(resultOf(read)).toMatchObject(DUMPED);
      });
    }

    test('decoys change nothing in a build that reads', () => {
      const { read, readWithDecoys } = outcomes();
      expect(resultOf(readWithDecoys, withoutMovedColumns)).toEqual(resultOf(read, withoutMovedColumns));
      expect({ alsoRan: readWithDecoys.ran.filter((file) => !read.ran.includes(file)) }).toEqual({ alsoRan: [] });
    });

    test('decoys change nothing in a build that imports', () => {
      const { imported, importedWithDecoys } = outcomes();
      expect(resultOf(importedWithDecoys, withoutMovedColumns)).toEqual(resultOf(imported, withoutMovedColumns));
    });
  });
}
