// Once the container is disposed of: the rules of `start`, `stop`, `on_success` and `on_failure`.
//
// A record's `hooks` has a call for each of `start`, `stop` and `outcome` that it got: `{ method, began, ended, failed }`.
import { leads } from './model.mjs';

export function auditHooks(world) {
  const records = [...world.records.values()].filter(({ instance }) => !instance.given);
  for (const record of records) {
    if (record.hooks.start) auditStart(world, record, records);
    if (record.service.stop) auditStop(world, record, records);
    if (record.service.outcome) auditOutcome(world, record, records);
  }
}

/** An instance that nobody was given may belong to a construction that failed. */
const isSurelyBuilt = (world, record) => !!record.owner || !world.failedBuilds;

const hasStarted = ({ hooks }) => !!hooks.start && !hooks.start.failed;

/** Whether one service leads to another in this container, and no environment makes a cycle of them. */
const dependsOn = ({ graph, deployment }, service, other) =>
  deployment.reachedFrom(service).has(other) && !leads(graph, other, service);

function auditStart(world, { service, label, hooks }, records) {
  for (const other of world.graph.services) {
    if (other.start !== 'run' || !dependsOn(world, service, other)) continue;
    if (
      !records.some((each) => each.service === other && hasStarted(each) && each.hooks.start.ended < hooks.start.began)
    ) {
      world.problem('start-order', `${label} started before ${other.id}`);
    }
  }
  const failed = records.find((each) => each.hooks.start?.failed && each.hooks.start.ended < hooks.start.began);
  if (failed) world.problem('started-after-failure', `${label} after ${failed.label}`);
}

function auditStop(world, record, records) {
  const { service, label, hooks } = record;
  const isDue = hasStarted(record) || ((!service.start || world.hasStarted) && isSurelyBuilt(world, record));
  if (!hooks.stop) return isDue && world.problem('never-stopped', label);
  if (service.start === 'run' && !hasStarted(record)) world.problem('stopped-without-start', label);
  for (const other of records) {
    const startedEarlier = other.hooks.start?.began < hooks.start?.began;
    // What was built late cannot be waited for by a stop that had begun.
    const stoppedEarlier = other.hooks.stop?.began > record.builtAt && other.hooks.stop.began < hooks.stop.ended;
    if (stoppedEarlier && (startedEarlier || dependsOn(world, service, other.service))) {
      world.problem('stop-order', `${other.label} stopped before ${label}`);
    }
    if (other.owner?.level === 'singleton' && other.disposalBegan < hooks.stop.ended) {
      world.problem('disposed-before-stop', `${other.label} went before ${label} stopped`);
    }
  }
}

function auditOutcome(world, record, records) {
  const { service, instance, label, owner, builtAt } = record;
  const { outcome } = record.hooks;
  if (!outcome) return isSurelyBuilt(world, record) && world.problem('no-outcome', label);
  for (const dep of world.heldBy(instance)) {
    const began = dep.hooks.outcome?.began;
    // What was told before this was built could not wait for it, and an outer level has an outcome of its own.
    if (began > builtAt && began < outcome.ended && dep.service.lifetime === service.lifetime) {
      if (!leads(world.graph, dep.service, service)) world.problem('outcome-order', `${dep.label} before ${label}`);
    }
  }
  if (!owner) return;
  const failedEarlier = records.filter(
    ({ hooks: { outcome: other } }) => other?.method === 'commit' && other.failed && other.ended < outcome.began,
  );
  // An instance that nobody was given may be this scope's.
  const isWrong =
    outcome.method === 'commit'
      ? !owner.maySucceed || failedEarlier.some((each) => each.owner === owner)
      : owner.hasSucceeded && !failedEarlier.some((each) => (each.owner ?? owner) === owner);
  if (isWrong) world.problem(`wrong-${outcome.method}`, label);
}
