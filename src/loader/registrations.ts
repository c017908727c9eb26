import type { Exports } from '../execution/module-exports.js';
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
  const only = isPackage ? onlyClassOf(await loader.exportsBeside(named)) : undefined;
  const exported = only ?? (await loader.valueNamed(named))[0];
  try {
    return typeof exported === 'function' ? new (exported as new () => unknown)() : exported;
  } catch (error) {
    throw failedIn('EXTENSION_FAILED', `Constructing the extension "${reference}"`, error, location);
  }
}

/** What stands for a default export, which is best left out of CommonJS, since hosts differ in how they import it. */
function onlyClassOf({ default: given, ...named }: Exports): unknown {
  if (typeof given === 'function' || typeof (given as { load?: unknown } | undefined)?.load === 'function') return;
  const classes = Object.values(named).filter((each) => typeof each === 'function');
  return classes.length === 1 ? classes[0] : undefined;
}
