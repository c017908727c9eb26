import type { Block, Declarations, Registration } from '../model/declarations.js';
import { toScopeLevels } from '../model/lifetime.js';
import type { Value } from '../model/value.js';
import { fail } from '../support/fault.js';

const READERS = new Map<string, (value: Value, block: Block) => unknown>([
  ['extensions', (list, { registrations }) => registrations.push(...registrationsIn(list))],
  ['scopes', (list, { scopes }) => scopes.push(toScopeLevels(levelsIn(list), list.location))],
]);

/** To a parser, each of these keys is one more extension's block, and it stays one if an extension has that alias. */
export function takeTopLevelKeys(declarations: Declarations, hasExtension: (alias: string) => boolean): void {
  for (const block of [declarations, ...declarations.whens]) {
    for (const each of block.extensions.splice(0)) {
      const read = 'alias' in each.target && !hasExtension(each.target.alias) && READERS.get(each.target.alias);
      if (read) read(each.config, block);
      else block.extensions.push(each);
    }
  }
}

function itemsOf(list: Value, refuse: (value: Value) => never): readonly Value[] {
  if (list.kind === 'map' && list.entries.length === 0) return [];
  return list.kind === 'list' ? list.items : refuse(list);
}

function registrationsIn(list: Value): Registration[] {
  return itemsOf(list, refuseRegistration).map((item) =>
    item.kind === 'literal' && typeof item.value === 'string' && item.value !== ''
      ? { reference: item.value, location: item.location }
      : refuseRegistration(item),
  );
}

function refuseRegistration({ location }: Value): never {
  const hint =
    "Write: extensions: [acme-db, './my-extension.ts#MyExtension']. An extension's options go under its own key.";
  return fail('INVALID_VALUE', '"extensions" is a list of packages and code references.', location, hint);
}

function levelsIn(list: Value): unknown[] {
  return itemsOf(list, refuseLevels).map((item) => (item.kind === 'literal' ? item.value : refuseLevels(item)));
}

function refuseLevels({ location }: Value): never {
  return fail('INVALID_VALUE', '"scopes" is a list of names.', location, 'Write: scopes: [tenant, connection]');
}
