import { option } from '../../src/config/index.js';

export const recordedCases: {
  name: string;
  tree: any;
  configs: unknown[];
  expected: any;
}[] = require('../../fixtures/conformance/config-tree.json');

const GIVES = {
  int: ['integer'],
  float: ['float'],
  bool: ['boolean'],
  csv: ['list'],
  json: ['list', 'map'],
  key: ['unknown'],
};

export function context(warn: (fault) => void = () => {}) {
  return { root: 'acme', warn, envTypes: (expression) => GIVES[expression.split(':')[0]] ?? ['string'] };
}

/** Builds the tree that a node of config-tree.json describes: each of its keys names a method. */
export function treeOf({ type, children, item, values, ...settings }: any) {
  const members = children && Object.fromEntries(Object.entries(children).map(([key, child]) => [key, treeOf(child)]));
  const start = option[type](members ?? values ?? (item && treeOf(item)));
  return Object.entries(settings).reduce((node, [method, argument]) => node[method](argument), start);
}
