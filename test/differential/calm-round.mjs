import { audit } from './audit.mjs';
import { overridesOf } from './model.mjs';
import { Random } from './random.mjs';
import { walk } from './walk.mjs';
import { World } from './world.mjs';

/** A round in which nothing fails. `shapes` has what each public service led to, as text. */
export async function calmRound(flavour, graph, seed) {
  const world = (globalThis.world = new World(graph, new Random(seed)));
  const shapes = {};
  await world.settle(play(world, flavour, shapes));
  return { world, shapes };
}

async function play(world, flavour, shapes) {
  const container = await world.waitFor(flavour.create({ overrides: overridesOf(world.graph) }));
  await Promise.all([0, 1, 2].map(() => getAllAtOnce(world, container.createScope(), flavour.ids)));
  if (flavour.hasLazyImports) await container.warmUp();

  const singleton = new Map();
  for (const id of flavour.ids) {
    const scope = container.createScope();
    shapes[id] = await walk(world, scope, id, { singleton, scoped: new Map() });
    // The other scopes are left for the container to dispose of.
    if (world.random.chance(0.5)) await scope.dispose();
  }
  await container.dispose();
  audit(world);
}

async function getAllAtOnce(world, scope, ids) {
  await Promise.all(
    ids.map(async (id) => {
      await world.pause();
      world.hand(await scope.getAsync(id));
    }),
  );
  await scope.dispose();
}
