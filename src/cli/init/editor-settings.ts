import { presentText } from '../../builder/refuse-overwrite.js';
import { CUSTOM_TAGS } from '../../formats/yaml/custom-tags.js';

export const SETTINGS_FILE = '.vscode/settings.json';
const SETTING = 'yaml.customTags';

/** A schema cannot declare YAML tags, and an editor marks each tag that it has not been told of. */
export function settingsText(): string {
  return `${JSON.stringify({ [SETTING]: CUSTOM_TAGS }, null, 2)}\n`;
}

/** What to add to the user's own settings, if they lack any tag. */
export function settingsAdvice(): string | undefined {
  const settings = presentText(SETTINGS_FILE);
  const missing = CUSTOM_TAGS.filter((tag) => !settings.includes(JSON.stringify(tag)));
  if (missing.length === 0) return undefined;
  const list = missing.map((tag) => JSON.stringify(tag)).join(', ');
  return `So that the editor accepts Kiln's YAML tags, add to ${SETTINGS_FILE}:\n  "${SETTING}": [${list}]`;
}
