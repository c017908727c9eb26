import { isOffered } from '../../../compiler/arguments/ownership.js';
import type { Compilation } from '../../../compiler/compilation.js';
import { Advice } from '../../../compiler/foreign/advice.js';
import { yamlSetting } from '../../../formats/editing/print-setting.js';
import type { ServiceSpec } from '../../../model/service-spec.js';
import type { OfferedLine } from '../../../support/config-addition.js';
import type { Fault } from '../../../support/fault.js';
import { portableLocation } from '../../../support/source-location.js';
import type { ConfigFix } from './messages.js';

type Written = Pick<ConfigFix, 'title' | 'additions'>;

/** The lines that hints give, each with the place where it belongs. Only a finished build knows what a scan's service uses. */
export function configFixesOf(faults: readonly Fault[], compilation: Compilation): ConfigFix[] {
  const removed = Array.from(compilation.removed, ([id, { spec }]) => [id, spec] as const);
  const ids = new Map([...removed, ...compilation.registry.services].map(([id, spec]) => [spec, id]));

  const offered = ({ setting, ...offer }: OfferedLine): Written[] => {
    const spec = offer.spec as ServiceSpec;
    if (setting.key === 'alias') {
      const isBeside = (each: ServiceSpec): boolean =>
        each.origin !== 'inline' && !isOffered(each) && each.location.file === spec.location.file;
      const { file, line, column } = ([spec, ...ids.keys()].find(isBeside) ?? spec).location;
      const [type, name] = setting.id.replace(/.*#/, '').split(' $');
      const title = `Give ${shortName(setting.target)} to every ${type}${name ? ` that is named ${name}` : ''}`;
      return [{ title, additions: [{ file, line, column, setting }] }];
    }
    const advice = ids.has(spec) ? new Advice(compilation, { id: ids.get(spec)!, spec }) : undefined;
    const addition = advice?.addition(setting);
    return addition ? [{ title: `Give ${advice!.name} ${yamlSetting(setting)}`, additions: [addition] }] : [];
  };
  return faults.flatMap(({ message, location, fix = [], offers = [] }) => {
    const certain = fix[0] ? [{ title: `Add ${yamlSetting(fix[0].setting)} to the config`, additions: fix }] : [];
    return [...certain, ...offers.flatMap(offered)].map((each) => ({
      ...each,
      message,
      location: portableLocation(location),
    }));
  });
}

function shortName(id: string): string {
  return `"${id.replace(/^.*#(?!default$)/, '')}"`;
}
