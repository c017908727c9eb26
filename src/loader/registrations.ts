import type { Reflection } from '../execution/reflection.js';
import type { Declarations, Registration } from '../model/declarations.js';
import type { Value } from '../model/value.js';
import { fail, failedIn } from '../support/fault.js';

export const REGISTRATIONS_KEY = 'extensions';
const PACKAGE_NAME = /^(?:@[^/#]+\/)?[^/#.@][^/#]*$/;

/** To a parser, the key `extensions` is one more extension's block, and it stays one if an extension has that alias. */
export function takeRegistrations(declarations: Declarations): void {
  for (const { extensions, registrations } of [declarations, ...declarations.whens]) {
    for (const block of extensions.splice(0)) {
      if ('alias' in block.target && block.target.alias === REGISTRATIONS_KEY)
        registrations.push(...listedIn(block.config));
      else extensions.push(block);
    }
  }
}

function listedIn(list: Value): Registration[] {
  if (list.kind === 'map' && list.entries.length === 0) return [];
  return (list.kind === 'list' ? list.items : refuse(list)).map((item) =>
    item.kind === 'literal' && typeof item.value === 'string' && item.value !== ''
      ? { reference: item.value, location: item.location }
      : refuse(item),
  );
}

function refuse({ location }: Value): never {
  const hint =
    "Write: extensions: [acme-db, './my-extension.ts#MyExtension']. An extension's options go under its own key.";
  return fail('INVALID_VALUE', '"extensions" is a list of packages and code references.', location, hint);
}

/** The extension that a registration names. A class is constructed with no arguments. */
export async function importExtension({ reference, location }: Registration, { loader }: Reflection): Promise<unknown> {
  const isPackage = PACKAGE_NAME.test(reference);
  const named = { reference: isPackage ? `${reference}/extension` : reference, location };
  if (isPackage && !loader.siteNamed(named) && loader.siteNamed({ reference, location })) {
    const hint = `If it exports an extension from elsewhere, name that export, as in "${reference}#MyExtension".`;
    fail('MODULE_NOT_FOUND', `The package "${reference}" has no entry "./extension".`, location, hint);
  }
  const [exported] = await loader.valueNamed(named);
  try {
    return typeof exported === 'function' ? new (exported as new () => unknown)() : exported;
  } catch (error) {
    throw failedIn('EXTENSION_FAILED', `Constructing the extension "${reference}"`, error, location);
  }
}
