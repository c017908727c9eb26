import fs from 'node:fs';
import path from 'node:path';
import { BUNDLES } from '../support/bundles.js';
import { readCases } from '../support/conformance.js';
import { FOREIGN_PACKAGES } from '../support/foreign-packages.js';
import { ROOT } from '../support/project.js';
import { filesOf } from '../types/case.js';
import { PROJECTS } from '../types/projects.js';
import { numbered } from '../types/suite.js';
import type { Subject } from './subject.js';

const FAULTS = 'fixtures/faults';
/** What running an example leaves in its folder. */
const LEFTOVER = /^(node_modules|dist|var)\/|\.gen\./;

/** The files in a folder of the checkout, each under `prefix`. */
function filesIn(folder: string, prefix = ''): Record<string, Buffer> {
  const dir = path.join(ROOT, folder);
  const names = (fs.readdirSync(dir, { recursive: true }) as string[])
    .map((name) => name.replaceAll(path.sep, '/'))
    .filter((name) => fs.statSync(path.join(dir, name)).isFile());
  return Object.fromEntries(names.sort().map((name) => [prefix + name, fs.readFileSync(path.join(dir, name))]));
}

function foldersIn(folder: string): string[] {
  return fs
    .readdirSync(path.join(ROOT, folder), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules')
    .map(({ name }) => name)
    .sort();
}

/** Links to packages of the checkout. */
const installed = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [`node_modules/${name}`, path.join(ROOT, 'node_modules', name)]));

export function conformanceCases(): Subject[] {
  const probe = fs.readFileSync(path.join(ROOT, 'fixtures/conformance/probe.mjs'));
  return readCases().map(({ name, entry, files, spec, expected }) => ({
    name,
    files: { 'probe.mjs': probe, ...files },
    entries: [entry],
    environment: spec.environment,
    extensions: spec.extensions,
    mayBeRefused: expected.error?.phase === 'build',
  }));
}

export function samples(): Subject[] {
  const files = filesIn('fixtures/samples');
  return ['services.yaml', 'services.xml'].map((entry) => ({
    name: `samples/${entry}`,
    files,
    entries: [entry],
    extensions: [{ alias: 'shop' }],
  }));
}

export function hosts(): Subject[] {
  return ['module', 'commonjs'].map((type) => ({
    name: `hosts, as type ${type}`,
    files: {
      ...filesIn('fixtures/hosts'),
      'package.json': JSON.stringify({ type }),
      'node_modules/dual/package.json':
        '{"name": "dual", "exports": {"import": "./index.mjs", "require": "./index.cjs"}}',
      'node_modules/dual/index.mjs': 'export class Client {}',
      'node_modules/dual/index.cjs': 'exports.Client = class Client {};',
      'node_modules/dual/index.d.mts': 'export declare class Client {}',
      'node_modules/dual/index.d.cts': 'export declare class Client {}',
    },
    entries: ['services.yaml', 'wiring.ts'],
  }));
}

/** Copies, since a bundle looks for `kiln-di` from where its files really are. */
function builtPackage(name: string): Record<string, Buffer> {
  const to = `node_modules/kiln-di-${name}`;
  return {
    ...filesIn(`packages/${name}/dist`, `${to}/dist/`),
    [`${to}/package.json`]: fs.readFileSync(path.join(ROOT, 'packages', name, 'package.json')),
  };
}

export function examples(): Subject[] {
  return foldersIn('examples').map((name) => {
    const files = Object.fromEntries(
      Object.entries(filesIn(`examples/${name}`)).filter(([file]) => !LEFTOVER.test(file)),
    );
    return {
      name: `examples/${name}`,
      files: Object.assign(files, ...(name === 'shop' ? ['runtime', ...BUNDLES].map(builtPackage) : [])),
      links: installed('@opentelemetry', '@types/node', '@types/pg', 'fastify', 'pg', 'pino'),
      entries: ['services.yaml', 'config/services.yaml'].filter(
        (file) => file in files && !('kiln.config.ts' in files),
      ),
      byCommand: true,
      out: 'src/container.gen.ts',
    };
  });
}

/** The cases of test/types, in two builds for each kind of project: those that are wired, and those that are refused. */
export function typeCases(): Subject[] {
  return PROJECTS.flatMap(({ title, setting, groups }) =>
    [false, true].flatMap((isRefused) => {
      const cases = numbered(groups).filter(({ refused }) => !!refused === isRefused);
      if (cases.length === 0) return [];
      const files = cases.flatMap((each) =>
        Object.entries(filesOf(each.id, each)).map(([file, text]) => [`${each.id}/${file}`, text]),
      );
      return {
        name: `the ${isRefused ? 'refused' : 'wired'} cases of ${title}`,
        files: { 'package.json': '{}', ...setting.files, ...Object.fromEntries(files) },
        links: setting.hasNodeTypes ? installed('@types/node') : {},
        entries: cases.map(({ id }) => `${id}/services.yaml`),
        isBatch: true,
        mayBeRefused: isRefused,
      };
    }),
  );
}

/** Faults with a module that throws when it runs. */
const CANNOT_BE_IMPORTED = [
  'loading/decorator-fault-at-wrong-line',
  'loading/import-failure-misplaced',
  'loading/one-cause-reported-per-file',
];

/** Faults whose check asks for a refusal, or accepts one. */
const MAY_BE_REFUSED = [
  'facts/broken-tsconfig-not-named',
  'facts/reading-and-importing-differ-on-a-fault',
  'facts/renamed-class-loses-its-settings',
  'facts/same-name-in-two-folders-of-a-package',
  'facts/service-factory-skips-decoration',
  'facts/type-argument-matched-by-shape',
  'loading/decorator-fault-at-wrong-line',
  'types/generic-default-ignored',
  'types/generic-factory-wrong-type-argument',
  'types/optional-factory-result',
  'types/private-constructor-called',
  'types/same-name-candidates',
];

/** What a fault's `check.sh` does before it builds, besides installing the packages in `vendor`. */
function preparationOf(name: string): Partial<Subject> {
  const copy = (from: string, to: string) => ({ files: filesIn(`${FAULTS}/${name}/${from}`, `node_modules/${to}/`) });
  const workspace = { links: { 'node_modules/@acme/shop': 'packages/shop' } };
  const sibling = {
    cwd: 'api',
    compiled: 'packages/infra',
    links: { 'api/node_modules/@shop/infra': 'packages/infra' },
  };
  switch (name) {
    case 'facts/module-preserve-ignores-exports':
      return copy('lib', 'lib');
    case 'facts/optional-peer-read-as-present':
      return copy('cache-kit', 'cache-kit');
    case 'facts/same-name-in-two-folders-of-a-package':
      return copy('sdk', 'sdk');
    case 'warnings/injected-property-left-empty':
    case 'warnings/start-hook-never-called':
    case 'warnings/token-decorator-not-noticed':
      return { files: FOREIGN_PACKAGES };
    case 'files/cache-misses-relinked-package':
      return copy('v1', 'db');
    case 'files/cache-poisoned-by-old-class':
      return { files: { 'plugin.ts': filesIn(`${FAULTS}/${name}`)['plugin.after']! } };
    case 'facts/renamed-class-loses-its-settings':
    case 'facts/scoped-package-reference-becomes-text':
      return workspace;
    case 'loading/sibling-package-relative-import':
    case 'loading/sibling-source-second-copy':
      return sibling;
    default:
      return {};
  }
}

/** One subject for each services file of each fault. A config file stands for the services file that it loads. */
export function faults(): Subject[] {
  const names = foldersIn(FAULTS).flatMap((kind) => foldersIn(`${FAULTS}/${kind}`).map((name) => `${kind}/${name}`));
  return names.flatMap((name) => {
    const own = filesIn(`${FAULTS}/${name}`);
    const prepared = preparationOf(name);
    const vendored = Object.entries(own).flatMap(([file, content]) =>
      /^vendor\/.+\//.test(file) ? [[file.replace('vendor', 'node_modules'), content]] : [],
    );
    const entries = Object.keys(own).filter((file) => /\.(yaml|xml)$|^services\.ts$/.test(file));
    return entries.map((entry) => ({
      ...prepared,
      name: `${name}/${entry}`,
      files: { 'package.json': '{}', ...own, ...Object.fromEntries(vendored), ...prepared.files },
      links: { ...installed('@types/node', 'reflect-metadata'), ...prepared.links },
      entries: 'kiln.config.mjs' in own ? [] : [path.basename(entry)],
      byCommand: 'kiln.config.mjs' in own || entry.endsWith('.ts'),
      mayBeRefused: MAY_BE_REFUSED.includes(name),
      cannotBeImported: CANNOT_BE_IMPORTED.includes(name),
    }));
  });
}
