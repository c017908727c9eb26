import type { RegisteredExtension } from '../extension/extension-registry.js';
import type { Fault } from '../support/fault.js';
import { isInstalled } from '../support/file-kinds.js';
import { formatLocation } from '../support/fault-report.js';
import type { Build } from './build.js';

/** Ends each fault that is inside an installed bundle with the line at which the user configures that bundle. */
export function leadToUser(faults: readonly Fault[], build: Build): Fault[] {
  return faults.map((fault) => {
    const file = fault.location?.file;
    const registered = file !== undefined && isInstalled(file) ? extensionOf(file, build) : undefined;
    const block = registered?.blocks.findLast(({ location }) => !isInstalled(location.file));
    const place = block?.location ?? registered?.location;
    if (!registered || !place?.file || isInstalled(place.file)) return fault;
    const verb = block ? 'configured' : 'registered';
    const lead = `It comes from the extension "${registered.extension.alias}", ${verb} at ${formatLocation(place, build.projectDir)}.`;
    return { ...fault, hint: fault.hint === undefined ? lead : `${fault.hint}\n${lead}` };
  });
}

function extensionOf(file: string, build: Build): RegisteredExtension | undefined {
  const { files, extensions, codes } = build;
  return extensions.all.find(({ extension }) => {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only traced to its file.
    const own = build.reflection().tracer.fileOf(codes.of(extension.load));
    return own !== undefined && files.packageOf(own) === files.packageOf(file);
  });
}
