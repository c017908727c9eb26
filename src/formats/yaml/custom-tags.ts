import { TAG_KINDS } from '../syntax/data-node.js';

/** The value of an editor's `yaml.customTags` setting: one entry, such as `!const scalar`, for each tag and kind. */
export const CUSTOM_TAGS: readonly string[] = Object.entries(TAG_KINDS).flatMap(([tag, kinds]) =>
  kinds.map((kind) => `${tag} ${kind}`),
);
