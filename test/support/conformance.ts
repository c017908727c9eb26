import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder, Extension, KilnError } from 'kiln-di';
import { factoryOf, importFrom, project, ROOT, type Mode } from './project.js';

const CASES = path.join(ROOT, 'fixtures/conformance/cases');

/** One recorded case; fixtures/conformance/README.md describes them. */
export interface Case {
  name: string;
  entry: string;
  files: Record<string, string>;
  spec: any;
  expected: any;
}

export function readCases(): Case[] {
  const names = (fs.readdirSync(CASES, { recursive: true }) as string[]).filter((name) => name.endsWith('.case'));
  return names.sort().map((name) => {
    const [, ...parts] = fs.readFileSync(path.join(CASES, name), 'utf8').split(/^-- (.+) --\n/m);
    const sections = Object.fromEntries(parts.flatMap((part, index) => (index % 2 ? [] : [[part, parts[index + 1]]])));
    const { 'case.json': spec = '{}', 'expected.json': expected, ...files } = sections;
    const entry = 'services.yaml' in files ? 'services.yaml' : 'services.xml';
    return { name, entry, files, spec: JSON.parse(spec), expected: JSON.parse(expected) };
  });
}

/** The case's extensions, each of which only stores its blocks in a parameter. */
export function extensionsOf({ spec }: Case): Extension[] {
  return (spec.extensions ?? []).map(
    ({ alias, namespace }) =>
      new (class extends Extension {
        alias = alias;
        override namespace = namespace;
        load(configs, builder) {
          builder.setParameter(`${alias}.configs`, configs);
        }
      })(),
  );
}

/** Runs a case, and checks it against its record. `dir` and `entry` can name another spelling of the same files. */
export async function expectCase(recorded: Case, mode: Mode, dir = project(recorded.files), entry = recorded.entry) {
  const { spec, expected } = recorded;
  const seen: any = {};
  let phase = 'build';
  try {
    const builder = new ContainerBuilder({ projectDir: dir, environment: spec.environment });
    for (const extension of extensionsOf(recorded)) builder.registerExtension(extension);
    await builder.load(entry);
    const create = await factoryOf(builder, mode);
    phase = 'run';
    const container = await create({ env: spec.env ?? {} });
    const { describe } = await importFrom(dir, 'probe.mjs');
    if (spec.get) seen.get = describe(spec.get.map((id) => container.get(id)));
    if (spec.has) seen.has = describe(spec.has.map((id) => container.has(id)));
    if (spec.parameters) seen.parameters = describe(spec.parameters.map((name) => container.getParameter(name)));
  } catch (error) {
    if (!expected.error || !(error instanceof KilnError)) throw error;
    seen.error = { phase, mentions: expected.error.mentions.filter((word) => error.message.includes(word)) };
  }
  expect(seen).toEqual(expected);
}
