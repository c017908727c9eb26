import { isCode } from '../../../support/file-kinds.js';
import { findScriptSpots } from './script-spots.js';
import { CURSOR, Spots, type OptionFinder, type Spot } from './spot.js';
import { findXmlSpots } from './xml-spots.js';
import { findYamlSpots, mendYaml } from './yaml-spots.js';

export interface Found {
  readonly spots: readonly Spot[];
  /** False if a slip of syntax may hide some. */
  readonly isWhole: boolean;
}

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g;

export function findSpots(file: string, text: string, isConfig: boolean, optionAt: OptionFinder): Found {
  const spots = new Spots(optionAt);
  let isWhole = true;
  if (isCode(file)) findScriptSpots(file, text, isConfig, spots);
  else if (isConfig && /\.xml$/i.test(file)) isWhole = findXmlSpots(text, spots);
  else if (isConfig && /\.(?:ya?ml|json)$/i.test(file)) {
    const yaml = /\.json$/i.test(file) ? withoutComments(text) : text;
    isWhole = findYamlSpots(yaml.includes(CURSOR) ? mendYaml(yaml) : yaml, spots);
  }
  return { spots: spots.all, isWhole };
}

/** JSON with comments as YAML, with everything at its offset. */
function withoutComments(json: string): string {
  return json.replace(STRING_OR_COMMENT, (found) => (found.startsWith('"') ? found : found.replace(/[^\r\n]/g, ' ')));
}
