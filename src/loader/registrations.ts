import type { Reflection } from '../execution/reflection.js';
import type { Registration } from '../model/declarations.js';
import { fail, failedIn } from '../support/fault.js';

const PACKAGE_NAME = /^(?:@[^/#]+\/)?[^/#.@][^/#]*$/;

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
