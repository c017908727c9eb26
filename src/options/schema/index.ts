export { toDeclarations } from './declarations.js';
export type { DescribedExtension } from './described-extension.js';
export { toJsonSchema } from './json-schema.js';
export { toXsd } from './xsd.js';
export { referenceText, tracedData, tracedText } from './yaml-text.js';
