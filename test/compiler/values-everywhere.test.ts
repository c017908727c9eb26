import { BuildError, ContainerBuilder, type Fault } from 'kiln-di';
import { containerOf, MODES, project, writeFiles } from '../support/project.js';
import { ABSENT, member, PLACES } from './values-everywhere/places.js';
import { FILES, withFiles } from './values-everywhere/project.js';
import { CONSUMER, ENV, PARAMETERS, RECEIVER, VALUES } from './values-everywhere/values.js';

/** One value in one place. Each has services of its own, so that a fault in one cannot spoil another. */
const CELLS = Object.entries(VALUES)
  .flatMap(([valueName, value]) =>
    Object.entries(PLACES)
      .filter(([, place]) => !(value.type && place.isUntyped))
      .map(([placeName, place]) => ({ valueName, value, placeName, place })),
  )
  .map((cell, at) => ({ ...cell, own: (text: string) => text.replaceAll('~', `cell${at}.`) }));
type Cell = (typeof CELLS)[number];

function linesOf({ value, place, own }: Cell): string[] {
  const receiver = place.receiver.replace('VALUE', value.yaml) + (value.isTransient ? ', lifetime: transient' : '');
  const holder = place.isInline ? `class: #TakesAnything, arguments: [!service { ${receiver} }]` : receiver;
  return [
    ...(value.services ?? []),
    ...(place.services ?? []),
    `~holder: { ${holder}${value.decorates ? `, decorates: ${value.decorates}` : ''} }`,
    `~user: { class: #TakesAnything, public: true, arguments: [${place.reachedBy ?? "'@~holder'"}] }`,
  ].map((line) => `  ${own(withFiles(line, value.type))}`);
}

/** Builds all the cells together, in each mode. Those that are refused are set aside, and the rest is built again. */
async function build(autowire: boolean) {
  const dir = project(FILES);
  const refused = new Map<Cell, Fault>();
  for (;;) {
    const header = [`parameters: ${PARAMETERS}`, 'services:', `  _defaults: { autowire: ${autowire} }`];
    const lines = CELLS.filter((cell) => !refused.has(cell)).flatMap((cell) =>
      linesOf(cell).map((text) => ({ cell, text })),
    );
    writeFiles(dir, { 'services.yaml': [...header, ...lines.map(({ text }) => text)].join('\n') });
    const builder = new ContainerBuilder({ projectDir: dir });
    try {
      await builder.load('services.yaml');
      const containers = {};
      for (const mode of MODES) containers[mode] = await containerOf(builder, mode, { env: ENV });
      return { containers, refused };
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      for (const fault of error.faults) {
        const { file, line = 0 } = fault.location ?? {};
        const at = file?.endsWith('services.yaml') && lines[line - header.length - 1];
        const cell = at ? at.cell : CELLS[Number(/\bcell(\d+)\./.exec(fault.message)?.[1])];
        if (!cell || !lines.some((each) => each.cell === cell)) throw error;
        refused.set(cell, fault);
      }
    }
  }
}

function arrivalOf({ value, place, own }: Cell, container): unknown {
  const get = (id: string) => container.get(own(id));
  const holder = get('~user').value;
  const found = place.find ? place.find(holder) : member(holder, 'value');
  return value.look && found !== ABSENT ? value.look(found, get) : found;
}

function expectedOf({ value, place, own }: Cell): unknown {
  if (value.isMissing && place.omitsMissing) return ABSENT;
  // An inline service has no id, so it goes by the name of its class.
  if (value.expected === RECEIVER) return place.isInline ? 'Takes' : own('~holder');
  if (value.expected === CONSUMER) return own(place.isInline ? '~holder' : '~user');
  return value.expected;
}

describe.each([
  ['without autowire', false],
  ['with autowire', true],
])('every value works in every place, %s', (_, autowire) => {
  let built: Awaited<ReturnType<typeof build>>;
  beforeAll(async () => {
    built = await build(autowire);
  });

  /** What arrived or, so that one failure shows a whole row, why nothing did. */
  function outcomeOf(cell: Cell, container): unknown {
    const fault = built.refused.get(cell);
    if (fault) return `refused with ${fault.code}: ${fault.message}`;
    try {
      return arrivalOf(cell, container);
    } catch (error) {
      return `throws ${error}`;
    }
  }

  describe.each(MODES)('%s', (mode) => {
    test.each(Object.keys(VALUES))('%s', (valueName) => {
      const row = CELLS.filter((cell) => cell.valueName === valueName);
      const byPlace = (of: (cell: Cell) => unknown) =>
        Object.fromEntries(row.map((cell) => [cell.placeName, of(cell)]));
      expect(byPlace((cell) => outcomeOf(cell, built.containers[mode]))).toEqual(byPlace(expectedOf));
    });
  });
});
