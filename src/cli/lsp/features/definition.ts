import type { Location, Position } from 'vscode-languageserver';
import { readPattern } from '../../../loader/file-pattern.js';
import { escapeRegExp } from '../../../support/escape-reg-exp.js';
import { sourceName } from '../../../support/relative-specifier.js';
import { SourceFile, type SourceLocation } from '../../../support/source-location.js';
import type { ServiceEntry } from '../build/messages.js';
import type { Placed } from '../config-files.js';
import { injectionsAt } from '../injections-at.js';
import { Meanings } from '../meanings.js';
import { isDefinition, type OptionPath } from '../text/spot.js';
import type { Workspace } from '../workspace.js';

export function definitionAt(workspace: Workspace, file: string, position: Position): Location[] {
  const { documents, config, wiring } = workspace;
  const spot = config.at(file, documents.get(file).offsetAt(position));
  if (spot) return definitionsOf(workspace, { file, spot });
  const injections = injectionsAt(workspace, file, position)?.injections ?? [];
  const places = injections.flatMap(({ services, writtenAt }) =>
    services.length > 0
      ? services.flatMap((at) => placesOfService(workspace, wiring.all.services[at]!))
      : built(workspace, writtenAt),
  );
  return distinct(places);
}

export function definitionsOf(workspace: Workspace, placed: Placed): Location[] {
  const { file, spot } = placed;
  const { wiring, config, project } = workspace;
  const meanings = new Meanings(workspace, file);
  const written = (): Location[] =>
    config.spots
      .filter(({ spot: other }) => other.kind === spot.kind && other.text === spot.text && isDefinition(other))
      .map((each) => config.locate(each.file, each.spot));
  const orBuilt = (location: SourceLocation | undefined): Location[] => {
    const found = written();
    return found.length > 0 ? found : built(workspace, location);
  };
  switch (spot.kind) {
    case 'id':
    case 'code': {
      const site = meanings.siteAt(spot);
      if (!site) return spot.kind === 'id' ? orBuilt(meanings.serviceOf(spot.text)?.location) : [];
      const declared = workspace.browser.declarationAt(site)?.location;
      return current(workspace, declared ?? startOf(project.files.realFile(site.module)));
    }
    case 'parameter':
      return orBuilt(wiring.all.parameters.find(({ name }) => name === spot.text)?.location);
    case 'processor':
      return built(workspace, wiring.all.processors.find(({ name }) => name === spot.text)?.location);
    case 'tag':
      return wiring.all.services.flatMap((each) =>
        each.tags.includes(spot.text) ? built(workspace, each.location) : [],
      );
    case 'path': {
      const { path: named } = readPattern(spot.text, config.folderOf(placed), project.files);
      const found = [named, sourceName(named)].find((each) => project.files.kindOf(each) === 'file');
      return current(workspace, startOf(found));
    }
    case 'argument':
    case 'method':
      return current(workspace, meanings.memberAt(spot)?.location);
    case 'option':
      return current(workspace, declarationOfOption(workspace, spot.path));
    default:
      return [];
  }
}

/** The code of a service that is known by its class. Any other is told from its like by its definition. */
function placesOfService(workspace: Workspace, { site, location }: ServiceEntry): Location[] {
  const declared = site && workspace.browser.declarationAt(site)?.location;
  return declared ? current(workspace, declared) : built(workspace, location);
}

/** An option is made by code and keeps no place, so this looks for its keys in turn, in the extension and what that imports. */
function declarationOfOption({ wiring, project, documents }: Workspace, at: OptionPath): SourceLocation | undefined {
  const own = wiring.extensionAt(at)?.file;
  const names = wiring.trailTo(at)?.flatMap(({ name }) => name ?? []);
  if (own === undefined || !names) return undefined;
  const near = project.imports.specifiersIn(own).filter((specifier) => specifier.startsWith('.'));
  const files = [own, ...near.flatMap((specifier) => project.resolver.resolve(specifier, own, 'import')?.module ?? [])];
  for (const file of names.length > 0 ? files : []) {
    const text = documents.get(file).getText();
    const keyAfter = (name: string, from: number): number => {
      const key = new RegExp(`(?<![\\w$.])${escapeRegExp(name)}(?=['"]?\\s*:\\s*[\\w$]+[.(,\\s])`, 'g');
      key.lastIndex = from;
      return key.exec(text)?.index ?? -1;
    };
    const start = names.reduce(
      (from, name) => [keyAfter(name, from), keyAfter(name, 0)].find((each) => each >= 0) ?? -1,
      0,
    );
    if (start >= 0) return new SourceFile(file, text).at(start, start + names.at(-1)!.length);
  }
  return startOf(own);
}

function startOf(file: string | undefined): SourceLocation | undefined {
  return file === undefined ? undefined : { file, line: 1, column: 1, end: { line: 1, column: 1 } };
}

/** A place in the text as it is. */
function current({ documents }: Workspace, location: SourceLocation | undefined): Location[] {
  return [location && documents.locate(location)].filter((each) => each !== undefined);
}

/** A place in the text as the last build had it. */
export function built({ documents, wiring }: Workspace, location: SourceLocation | undefined): Location[] {
  return [location && documents.locate(location, wiring.since)].filter((each) => each !== undefined);
}

export function distinct(places: readonly Location[]): Location[] {
  return [...new Map(places.map((each) => [JSON.stringify([each.uri, each.range.start]), each])).values()];
}
