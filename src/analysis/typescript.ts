// TypeScript's client takes a tenth of a second to load, so this file and its importers are required on first use.
import { nativeRequire } from '../support/outside-sandbox.js';

const load = nativeRequire(__filename);

export const ts = load('typescript/sync') as typeof import('typescript/sync');
export const ast = load('typescript/ast') as typeof import('typescript/ast');
