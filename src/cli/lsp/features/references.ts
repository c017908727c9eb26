import type { Location, Position } from 'vscode-languageserver';
import type { Placed } from '../config-files.js';
import { Meanings } from '../meanings.js';
import { isDefinition, type Spot } from '../text/spot.js';
import type { Workspace } from '../workspace.js';
import { built, distinct } from './definition.js';

/** Where else the name at a position is written. For a service, also each parameter that gets it by its type. */
export function referencesAt(
  workspace: Workspace,
  file: string,
  position: Position,
  withDefinitions: boolean,
): Location[] {
  const { documents, config, wiring } = workspace;
  const spot = config.at(file, documents.get(file).offsetAt(position));
  if (!spot) return [];
  const written = spotsLike(workspace, { file, spot })
    .filter((each) => withDefinitions || !isDefinition(each.spot))
    .map((each) => config.locate(each.file, each.spot));
  const entry =
    spot.kind === 'id' || spot.kind === 'code' ? new Meanings(workspace, file).serviceOf(spot.text) : undefined;
  const service = entry && wiring.all.services.indexOf(wiring.follow(entry));
  const autowired = wiring.all.injections.filter((each) => !each.writtenAt && each.services.includes(service ?? -1));
  return distinct([...written, ...autowired.flatMap(({ parameter }) => built(workspace, parameter))]);
}

/** All the spots that name what this one does, itself included. */
function spotsLike(workspace: Workspace, { file, spot }: Placed): Placed[] {
  const { config, wiring } = workspace;
  const meanings = new Meanings(workspace, file);
  const site = meanings.siteAt(spot);
  if (site) {
    const isIt = (other: Placed): boolean => {
      const named = new Meanings(workspace, other.file).siteAt(other.spot);
      return named !== undefined && meanings.isSameCode(site, named);
    };
    return config.mentioning(site.name === 'default' ? '' : site.name).filter(isIt);
  }
  if (spot.kind === 'option') {
    const option = wiring.optionAt(spot.path);
    return config.spots.filter(
      ({ spot: other }) => other.kind === 'option' && option && wiring.optionAt(other.path) === option,
    );
  }
  const isAlike = (other: Spot): boolean => other.kind === spot.kind && other.text === spot.text;
  const alike = config.mentioning(spot.text).filter((each) => isAlike(each.spot));
  if (spot.kind !== 'method' && spot.kind !== 'argument') return alike;
  const declarationOf = (each: Placed): string => {
    const { file: where, line } = new Meanings(workspace, each.file).memberAt(each.spot)?.location ?? {};
    return `${where}:${line}`;
  };
  const own = declarationOf({ file, spot });
  return alike.filter((each) => declarationOf(each) === own);
}
