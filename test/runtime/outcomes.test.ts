import { gate, nextTurn, partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

const OUTCOME = 'class: #Runner, lifetime: scoped, on_success: commit, on_failure: rollback';
const WORK = `
      tx: {${OUTCOME}, arguments: [tx], init: start}
      outbox: {${OUTCOME}, arguments: [outbox, '@tx']}
      plain: {${OUTCOME}, arguments: [plain], dispose: false}
      lazy: {${OUTCOME}, arguments: [lazy], lazy: true}`;
const DISPOSED = ['dispose outbox', 'dispose tx'];

const endings = (log: string[]) => log.filter((event) => !/^(?:new|starting) /.test(event));

describe.each(MODES)('%s', (mode) => {
  test('a scope that succeeds tells what it built, dependents first and once', async () => {
    const { container, log } = await partsContainer(mode, WORK);
    const scope = container.createScope();
    await scope.getAsync('outbox');
    scope.get('lazy');
    await Promise.all([scope.succeed(), scope.succeed()]);
    expect([scope.hasOutcome, endings(log)]).toEqual([true, ['commit outbox', 'commit tx']]);
    await scope.dispose();
    expect(endings(log).slice(2)).toEqual(DISPOSED);
  });

  test.each(['scope', 'container'])(
    'a scope fails if the %s is disposed of first, and cannot succeed then',
    async (first) => {
      const { container, log } = await partsContainer(mode, WORK);
      const scope = container.createScope();
      await scope.getAsync('outbox');
      scope.get('plain');
      await (first === 'scope' ? scope : container).dispose();
      expect(endings(log)).toEqual(['rollback plain', 'rollback outbox', 'rollback tx', ...DISPOSED]);
      expect((await errorOf(() => scope.succeed())).code).toBe('DISPOSED');
    },
  );

  test('what a service factory builds belongs to its caller, and is told nothing', async () => {
    const services = `
      tx: {${OUTCOME}, ambient: true}
      app: {class: #Part, lifetime: scoped, arguments: [app, !service_factory {service: '@tx', parameters: [name]}]}`;
    const { container, log } = await partsContainer(mode, services);
    await container.runInScope((scope) => void scope.get('app').needs[0]('mine'));
    expect(log).toEqual(['new app', 'new mine']);
  });

  test('all that follows a throwing on_success fails', async () => {
    const { container, log, control } = await partsContainer(mode, WORK);
    control.failing = 'commit outbox';
    const error = await errorOf(() => container.runInScope((scope) => scope.getAsync('outbox')));
    expect([error.message, ...endings(log)]).toEqual([
      'outbox cannot commit',
      'commit outbox',
      'rollback tx',
      ...DISPOSED,
    ]);
  });

  test('runInScope() gives what the work gives, or throws what it throws', async () => {
    const { container, log } = await partsContainer(mode, WORK);
    expect(await container.runInScope({}, (scope) => scope.get('plain').name)).toBe('plain');
    const failure = new Error('no stock');
    const failing = (scope) => scope.get('plain') && Promise.reject(failure);
    expect(await errorOf(() => container.runInScope(failing))).toBe(failure);
    expect(endings(log)).toEqual(['commit plain', 'rollback plain']);
  });

  test('an on_failure that throws is reported by dispose(), and the rest are still told', async () => {
    const { container, log, control } = await partsContainer(mode, WORK);
    control.failing = 'rollback outbox';
    const scope = container.createScope();
    await scope.getAsync('outbox');
    expect((await errorOf(() => scope.dispose())).message).toContain('"outbox": outbox cannot rollback');
    expect(endings(log)).toEqual(['rollback outbox', 'rollback tx', ...DISPOSED]);
  });

  test('disposal waits for a commit that is under way', async () => {
    const { container, log, control } = await partsContainer(mode, WORK);
    const committing = (control.gates['commit outbox'] = gate());
    const scope = container.createScope();
    await scope.getAsync('outbox');
    const both = Promise.all([scope.succeed(), scope.dispose()]);
    await nextTurn();
    committing.open();
    await both;
    expect(endings(log)).toEqual(['commit outbox', 'commit tx', ...DISPOSED]);
  });

  test('what is built after the scope has succeeded is told so at its disposal', async () => {
    const { container, log } = await partsContainer(mode, WORK);
    const scope = container.createScope();
    await scope.succeed();
    await scope.getAsync('tx');
    await scope.dispose();
    expect(endings(log)).toEqual(['commit tx', 'dispose tx']);
  });

  test('a service whose init failed was not built, and one that is overridden is not told', async () => {
    const { container, log, control } = await partsContainer(mode, WORK, {
      overrides: { plain: { commit: () => log.push('double') } },
    });
    control.failures = 1;
    await container.runInScope(async (scope) => [scope.get('plain'), await errorOf(() => scope.getAsync('tx'))]);
    expect(endings(log)).toEqual(['dispose tx']);
  });

  test("an outer level has an outcome of its own, which its requests' outcomes leave alone", async () => {
    const services = `${WORK}\n      batch: {${OUTCOME.replace('scoped', 'job')}, arguments: [batch], dispose: false}\nscopes: [job]`;
    const { container, log } = await partsContainer(mode, services);
    await container.runInScope({ level: 'job' }, async (job) => {
      await job.runInScope((scope) => [scope.get('batch'), scope.get('plain')]);
      job.createScope().get('plain');
    });
    expect(endings(log)).toEqual(['commit plain', 'commit batch', 'rollback plain']);
  });

  test('a commit that is stuck at the deadline fails its scope', async () => {
    const { container, log, control } = await partsContainer(mode, WORK);
    control.gates['commit outbox'] = new Promise(() => undefined);
    const work = errorOf(() => container.runInScope((scope) => scope.getAsync('outbox')));
    while (!log.includes('commit outbox')) await nextTurn();
    expect((await errorOf(() => container.dispose({ drain: 1 }))).message).toContain('"outbox": its "on_success"');
    expect([(await work).code, ...endings(log)]).toEqual(['DISPOSED', 'commit outbox', 'rollback tx', ...DISPOSED]);
  });
});
