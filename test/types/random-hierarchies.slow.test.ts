import path from 'node:path';
import { project, writeFiles } from '../support/project.js';
import { filesOf } from './case.js';
import { randomCases } from './random-hierarchy.js';
import { STRICT, tsconfig, typeErrorsOf, wire } from './wire.js';

const SEED = Number(process.env.KILN_SEED ?? 1);

test('whatever autowiring chooses in a random hierarchy, tsc accepts the dump', async () => {
  const cases = randomCases(SEED, 25).map((each, at) => ({ id: `case${at}`, ...each }));
  const dir = project({ 'package.json': '{}', ...tsconfig(STRICT) });
  for (const each of cases) writeFiles(path.join(dir, each.id), filesOf(each.id, each));
  const { outcomes } = await wire(dir, [cases.map(({ id }) => id)], 'read');

  expect(typeErrorsOf(dir)).toEqual([]);
  const codes = Object.values(outcomes).flatMap(({ faults }) => faults.map(({ code }) => code));
  expect(new Set(codes)).toEqual(new Set(['AUTOWIRE_FAILED', 'AUTOWIRE_AMBIGUOUS']));
  const wired = Object.values(outcomes).filter(({ gets }) => gets?.includes('Service'));
  expect(wired.length / cases.length).toBeGreaterThan(0.5);
});
