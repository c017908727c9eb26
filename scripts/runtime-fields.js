// An application's minifier shortens every name but those of properties, since it cannot know who else uses them. These
// fields never leave the runtime, so its bundle shortens them. Methods keep their names, which stack traces show.
const fs = require('node:fs');
const path = require('node:path');

const FIELDS = {
  'state.ts': `catalog hooks shortcuts given scopedOverrides openScopeCount onLastScopeClosed deadline graceEnd
    runningUserCode children previous owned failures inFlight onDeadline disposal isReported discarding
    publicObject phase recordsIfAny records asyncProgress constructing idleContext isRoot depth parent environment`,
  'catalog.ts': 'blueprint entry isSynthetic isRow publicServices scopedCount providedSlots listings listingsById',
  'build-context.ts': 'recipient transients',
  'disposal-order.ts': 'isSpared left',
  'environment.ts': 'secrets',
  'hooks.ts': `deliverAsync notBuiltYet cyclesOf lazyService makeCurrent isAway openAtLevel outcomeOf entriesOf buildRow
    importerOf unknownClassHint`,
};
/** What dumps and programs see. */
const CONTRACTS = ['blueprint.ts', 'container-types.ts', 'given-types.ts', 'option-rule.ts', 'standard-schema.ts'];

const declares = (file, name) =>
  new RegExp(`^\\s*(?:(?:readonly|get) )?${name}\\??[:( ]`, 'm').test(
    fs.readFileSync(path.join(__dirname, '../src/runtime', file), 'utf8'),
  );

const names = Object.entries(FIELDS).flatMap(([file, list]) =>
  list.split(/\s+/).map((name) => {
    if (!declares(file, name)) throw new Error(`src/runtime/${file} has no field "${name}".`);
    const contract = CONTRACTS.find((each) => declares(each, name));
    if (contract) throw new Error(`"${name}" cannot be shortened, since src/runtime/${contract} has it too.`);
    return name;
  }),
);

exports.INTERNAL_FIELDS = new RegExp(`^(?:${names.join('|')})$`);
