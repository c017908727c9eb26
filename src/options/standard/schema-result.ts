import { PROJECT_DIR } from '../../model/parameter-resolver.js';
import { escapePercent } from '../../model/placeholder-text.js';
import { mapLeaves, partAt, toSetting, type Place, type Setting } from '../setting.js';

const BY_DEFAULT: Place = { source: 'default' };
const PROJECT = `%${PROJECT_DIR}%`;

/** What a schema gave, ready to be passed on. Each part is from where its input was written, or else is a default. */
export function resultSetting(value: unknown, input: Setting | undefined): Setting {
  const setting = toSetting(value, input ?? BY_DEFAULT, (_container, key, _item, outer) => {
    const isReshaped = 'kind' in outer && outer.kind === 'leaf';
    return isReshaped ? outer : (partAt(outer, key) ?? BY_DEFAULT);
  });
  return mapLeaves(setting, (data) =>
    typeof data === 'string' ? data.split(PROJECT).map(escapePercent).join(PROJECT) : data,
  );
}
