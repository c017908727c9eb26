export type { FluentConfig } from './fluent-types.js';
export type { OptionInput, OptionValue } from './option-types.js';
export { option, type Option } from './option.js';
