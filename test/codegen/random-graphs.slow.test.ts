import fc from 'fast-check';
import { ContainerBuilder } from 'kiln-di';
import { addOutcomes, decorations, graphs, reasonsToRefuse, register, WORLD } from '../support/graph-model.js';
import { runs, Trial } from '../support/graph-trial.js';
import { factoryOf, importFrom, MODES, project } from '../support/project.js';

const SCALE = Number(process.env.KILN_GRAPH_SCALE ?? 1);
const seed = Number(process.env.KILN_GRAPH_SEED ?? 1);

test.each(MODES)('random graphs keep the rules of the model, %s', async (mode) => {
  const shared = project({ 'world.mjs': WORLD });
  const seen = new Set<string>();
  await fc.assert(
    fc.asyncProperty(graphs, fc.array(runs, { minLength: 1, maxLength: 6 }), async (graph, scripts) => {
      const projectDir = mode === 'dumped' ? project({ 'world.mjs': WORLD }) : shared;
      const world = await importFrom(projectDir, 'world.mjs');
      const builder = new ContainerBuilder({ projectDir });
      addOutcomes(register(builder, graph, world), graph);
      const reasons = reasonsToRefuse(graph);
      const createContainer = await factoryOf(builder, mode).catch((error) => {
        for (const { code } of error.faults) expect(reasons).toContain(code);
      });
      if (!createContainer) return void seen.add('refused');
      expect(reasons).toEqual([]);
      if (decorations(graph).size > 0) seen.add('decorated');
      for (const { isAuto, lifetime } of graph.nodes) seen.add(isAuto ? `auto ${lifetime}` : lifetime);
      for (const script of scripts) await new Trial(graph, script, world, seen).run(createContainer);
    }),
    { seed, numRuns: (mode === 'dumped' ? 20 : 250) * SCALE },
  );
  expect([...seen]).toEqual(expect.arrayContaining(['tenant', 'auto scoped', 'commit', 'rollback']));
  expect([...seen]).toEqual(
    expect.arrayContaining(['refused', 'decorated', 'got', 'CONSTRUCTION_FAILED', 'DISPOSED', 'disposed']),
  );
});
