import { option } from '../../src/options/index.js';
import { traceOptions } from '../../src/options/process-options.js';
import { dataOf } from '../../src/options/setting.js';
import { envTypesOf, processorTypes } from '../../src/model/env-types.js';
import { formatLocation } from '../../src/support/fault-report.js';
import { toPlain } from '../../src/model/plain-value.js';
import { SourceFile } from '../../src/support/source-location.js';
import { parseXml } from '../../src/formats/xml/parse-xml.js';
import { parseYaml } from '../../src/formats/yaml/parse-yaml.js';

export const recordedCases: {
  name: string;
  tree: any;
  configs: unknown[];
  expected: any;
}[] = require('../../fixtures/conformance/config-tree.json');

export function context(warn: (fault) => void = () => {}) {
  return { root: 'acme', warn, envTypes: (expression) => envTypesOf(expression, processorTypes([])) };
}

export function processOptions(...args: Parameters<typeof traceOptions>): unknown {
  return dataOf(traceOptions(...args));
}

/** Builds the tree that a node of config-tree.json describes: each of its keys names a method. */
export function treeOf({ type, children, item, values, ...settings }: any) {
  const members = children && Object.fromEntries(Object.entries(children).map(([key, child]) => [key, treeOf(child)]));
  const start = option[type](members ?? values ?? (item && treeOf(item)));
  return Object.entries(settings).reduce((node, [method, argument]) => node[method](argument), start);
}

/** A whole XML file around blocks with the prefix `a`, which start on its second line. Typed values need no prefix. */
export function xmlFile(blocks: string): string {
  return `<container xmlns="urn:kiln:services" xmlns:a="urn:acme">\n${blocks}\n</container>`;
}

/** The configs of files named `0.yaml`, `1.yaml` and so on, each with one block that starts on its second line. */
export function blocksOf(format: 'yaml' | 'xml', ...texts: string[]): unknown[] {
  const items = texts.map((text, index) => {
    const whole = format === 'xml' ? xmlFile(text) : `acme:\n${text.replace(/^/gm, '  ')}`;
    const parse = format === 'xml' ? parseXml : parseYaml;
    return parse(new SourceFile(`/project/${index}.${format}`, whole)).extensions[0]!.config;
  });
  return toPlain({ kind: 'list', items, location: items[0]!.location }) as unknown[];
}

/** Code, path, place, message and hint of each fault. */
export function faultsOf(work: () => unknown): any {
  try {
    work();
  } catch (error: any) {
    if (!error.faults) throw error;
    const placeOf = (location) => location && formatLocation(location, '/project');
    return error.faults.map(({ code, path, location, message, hint }) => [
      code,
      path,
      placeOf(location),
      message,
      hint,
    ]);
  }
  return [];
}
