// Builds the cases of the project in the working directory, and prints their outcomes as JSON.
// A process of its own, because Jest takes several times as long to load this many modules.
const fs = require('node:fs');
const { ContainerBuilder } = require('kiln-di');

const [mode, dump, ...lists] = process.argv.slice(2);
const groups = lists.filter(Boolean).map((list) => list.split(','));
const outcomes = Object.fromEntries(groups.flat().map((id) => [id, { faults: [], warnings: [] }]));

/** Cases that are refused are set aside with their faults, and the rest is built again. */
async function build(ids) {
  const remaining = ids.filter((id) => outcomes[id].faults.length === 0);
  if (remaining.length === 0) return;
  const imports = remaining.map((id) => ({ resource: `./${id}/services.yaml` }));
  fs.writeFileSync('services.yaml', `imports: ${JSON.stringify(imports)}`);
  const builder = new ContainerBuilder({ importServices: mode === 'import' });
  try {
    await builder.load('services.yaml');
    await builder.dump(dump);
  } catch (error) {
    if (!error.faults?.every(outcomeOf)) throw error;
    for (const fault of error.faults) outcomeOf(fault).faults.push(fault);
    return build(ids);
  }
  for (const warning of builder.getWarnings()) outcomeOf(warning)?.warnings.push(warning);
  const container = await builder.compile();
  for (const id of remaining) outcomes[id].gets = await argumentsOf(container, id);
}

function outcomeOf({ location, chain = [], message }) {
  return outcomes[/\bcase\d+/.exec([location?.file, ...chain, message].join(' '))?.[0]];
}

async function argumentsOf(container, id) {
  try {
    const app = await container.getAsync(`${id}.app`);
    return showAll(app.got ?? Object.values(app));
  } catch (error) {
    return `throws ${error}`;
  }
}

/** A value in a few words: an instance is its class or its `is`, followed by what it kept in `got`. */
function show(value) {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'function') return value.is ?? `() => ${show(value())}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  const name = value.is ?? value.constructor?.name ?? 'Object';
  if (value.got) return `${name}(${showAll(value.got)})`;
  if (name !== 'Object') return name;
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return `{${keys
    .sort()
    .map((key) => `${key}: ${show(value[key])}`)
    .join(', ')}}`;
}

/** Arguments, without the `undefined` ones at the end, which are as good as left out. */
function showAll(values) {
  return values
    .slice(0, values.findLastIndex((value) => value !== undefined) + 1)
    .map(show)
    .join(', ');
}

async function main() {
  for (const ids of groups) await build(ids);
  process.stdout.write(JSON.stringify(outcomes));
}

main();
