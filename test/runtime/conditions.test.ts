import { partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

const STORES = `
      client: {factory: #connect, public: false, arguments: ['%env(S3_URL)%']}
      s3: {class: #Part, arguments: [s3, '@client', '%bucket%']}
      disk: {class: #Part, arguments: [disk, '%env(FOLDER)%']}
      store: {switch: '%env(STORAGE)%', cases: {s3: '@s3', disk: '@disk'}}
      app: {class: #Part, arguments: [app, '@store', ['@s3', '@disk']]}
parameters: {bucket: '%env(BUCKET)%'}`;
const DISK = { STORAGE: 'disk', FOLDER: '/data' };
const S3 = { STORAGE: 's3', S3_URL: 'client', BUCKET: 'files' };

const names = (parts) => Array.from(parts, (part: any) => part.name);

describe.each(MODES)('%s', (mode) => {
  describe('a switch', () => {
    test('builds, warms up and asks for the variables of only the case that it chose', async () => {
      const { container, create, log } = await partsContainer(mode, STORES, { env: DISK });
      container.checkEnv();
      expect(container.get('store')).toBe(container.get('disk'));
      await container.warmUp();
      expect(log).toEqual(['new disk', 'new app']);
      expect(['s3', 'disk', 'store'].map((id) => container.has(id))).toEqual([false, true, true]);
      expect(names(container.get('app').needs[1])).toEqual(['disk']);
      expect(await errorOf(() => container.getAsync('s3'))).toMatchObject({ code: 'SERVICE_OFF' });

      const other = await create({ env: S3 });
      other.checkEnv();
      expect((await other.getAsync('app')).needs[0].needs).toMatchObject([{ name: 'client' }, 'files']);
    });

    test('has checkEnv() name what the chosen case lacks, or the switch itself', async () => {
      const { create } = await partsContainer(mode, STORES);
      const lacking = async (env) => (await errorOf(async () => (await create({ env })).checkEnv())).message;
      expect((await lacking({ STORAGE: 's3' })).match(/(?<=variable ")\w+/g)).toEqual(['S3_URL', 'BUCKET']);
      expect((await lacking({})).match(/(?<=variable ")\w+/g)).toEqual(['STORAGE']);
    });

    test('refuses a value that no case names, without showing it', async () => {
      const { container } = await partsContainer(mode, STORES, { env: { STORAGE: 'hunter2' } });
      const attempts = ['start', 'warmUp', 'checkEnv'].map((method) => () => container[method]());
      for (const attempt of [...attempts, () => container.get('app'), () => container.has('disk')]) {
        const { message } = await errorOf(attempt);
        expect(message).toMatch(/"store" is chosen by %env\(STORAGE\)%[^]*one of: s3, disk\./);
        expect(message).not.toContain('hunter2');
      }
    });

    test('is read once for each container', async () => {
      const env = { ...DISK };
      const { container } = await partsContainer(mode, STORES, { env });
      container.get('store');
      env.STORAGE = 's3';
      expect([container.get('store').name, container.has('s3')]).toEqual(['disk', false]);
    });

    test.each([
      [{}, 'plain'],
      [{ N: 'other' }, 'plain'],
      [{ N: '1' }, 'one'],
    ])('takes its default for %j', async (env, name) => {
      const services = `      app: {switch: '%env(default::N)%', cases: {1: !service {class: #Part, arguments: [one]}}, default: !service {class: #Part, arguments: [plain]}}`;
      expect((await partsContainer(mode, services, { env })).container.get('app').name).toBe(name);
    });

    test('leaves a case on while a service that is on requires it by its own id', async () => {
      const services = STORES.replace(
        'parameters',
        "      backup: {class: #Part, if: '%env(bool:BACKUP)%', arguments: [backup, '@s3']}\nparameters",
      );
      const { create } = await partsContainer(mode, services);
      const hasS3 = async (BACKUP) => (await create({ env: { ...DISK, BACKUP } })).has('s3');
      expect([await hasS3('1'), await hasS3('0')]).toEqual([true, false]);
    });

    test('gives each case with its own lifetime, and disposes of it once', async () => {
      const services = `
      shared: {class: #SyncResource, arguments: [shared]}
      own: {class: #SyncResource, arguments: [own], lifetime: scoped}
      fresh: {factory: #connect, arguments: [fresh], lifetime: transient}
      store: {switch: '%env(KIND)%', cases: {shared: '@shared', own: '@own', fresh: '@fresh'}}
      app: {class: #Part, lifetime: scoped, arguments: [app, '@store', '@store']}`;
      const { create, log } = await partsContainer(mode, services);
      for (const [KIND, instances] of Object.entries({ shared: 1, own: 2, fresh: 4 })) {
        const container = await create({ env: { KIND } });
        const apps = await Promise.all([1, 2].map(() => container.createScope().getAsync('app')));
        expect(new Set(apps.flatMap((app) => app.needs)).size).toBe(instances);
        await container.dispose();
        const events = log
          .splice(0)
          .filter((event) => /^(?:dispose|connecting)/.test(event) || event === `new ${KIND}`);
        expect(events.filter((event) => !event.endsWith(KIND))).toEqual([]);
        expect(events.filter((event) => event.startsWith('dispose'))).toHaveLength(instances);
      }
    });

    test('that nothing uses still decides which case starts', async () => {
      const services = `
      kafka: {class: #Runner, arguments: [kafka], start: run, public: false}
      memory: {class: #Runner, arguments: [memory], start: run, public: false}
      logged: {class: #Part, decorates: kafka, arguments: [logged, '@.inner'], public: false}
      broker: {switch: '%env(BROKER)%', cases: {kafka: '@kafka', memory: '@memory'}, public: false}`;
      const { create, log } = await partsContainer(mode, services);
      for (const BROKER of ['kafka', 'memory']) {
        await (await create({ env: { BROKER } })).start();
        expect(log.splice(0)).toEqual([`new ${BROKER}`, `run ${BROKER}`]);
      }
    });

    test('turns off a public case that uses !consumer', async () => {
      const services = `
      json: {class: #Part, lifetime: transient, arguments: [!consumer name]}
      text: {class: #Part}
      log: {switch: '%env(LOG)%', public: false, cases: {json: '@json', text: '@text'}}`;
      const { create } = await partsContainer(mode, services);
      const hasJson = async (LOG) => (await create({ env: { LOG } })).has('json');
      expect([await hasJson('json'), await hasJson('text')]).toEqual([true, false]);
    });

    test('passes the name of its consumer on to its case', async () => {
      const services = `
      json: {class: #Part, lifetime: transient, public: false, arguments: [json, !consumer name]}
      text: {class: #Part, lifetime: transient, public: false, arguments: [text, !consumer name]}
      log: {switch: '%env(FORMAT)%', cases: {json: '@json', text: '@text'}, public: false}
      app: {class: #Part, arguments: [app, '@log']}`;
      const { container } = await partsContainer(mode, services, { env: { FORMAT: 'text' } });
      expect(container.get('app').needs[0]).toMatchObject({ name: 'text', needs: ['app'] });
    });
  });

  describe('a service with an "if"', () => {
    const SLACK = `
      hook: {factory: #connect, public: false, arguments: ['%env(HOOK)%']}
      slack: {class: #Part, if: '%env(defined:HOOK)%', arguments: [slack, '@hook'], tags: [{name: notify, key: s}]}
      mail: {class: #Part, arguments: [mail], tags: [{name: notify, key: m}]}`;

    test('is left out of every kind of collection, call and property while it is off', async () => {
      const services = `${SLACK}
      app:
        class: #Part
        arguments:
          - app
          - ['@slack', '@mail']
          - {s: '@?slack', m: '@mail'}
          - !tagged_iterator {tag: notify, index_by: key}
          - !tagged_locator {tag: notify, index_by: key}
          - '@?slack'
          - !service_closure '@?slack'
        properties: {extra: '@?slack'}
        calls: [setPeer: ['@?slack']]`;
      const { create, log } = await partsContainer(mode, services);
      const seen = async (env) => {
        const app = await (await create({ env })).getAsync('app');
        const [list, map, iterator, locator, optional, closure] = app.needs;
        const keyed = [Object.keys(map), Array.from(iterator.entries(), ([key]) => key), [...locator.keys()]];
        const single = [optional, closure?.(), app.extra, app.peer].map((each) => each?.name);
        return [names(list), keyed.map((keys) => keys.join('')), locator.get('m').name, single, 'extra' in app];
      };
      const none = new Array(4).fill(undefined);
      expect(await seen({})).toEqual([['mail'], ['m', 'm', 'm'], 'mail', none, false]);
      expect(log).toEqual(['new mail', 'new app']);
      const all = new Array(4).fill('slack');
      expect(await seen({ HOOK: 'url' })).toEqual([['slack', 'mail'], ['sm', 'sm', 'sm'], 'mail', all, true]);
    });

    test.each([
      ["'%env(ON)%'", { ON: 'false' }, false],
      ["'%env(ON)%'", { ON: 'yes' }, true],
      ["'%env(default::bool:ON)%'", {}, false],
      [`"@=env('MODE') == 'worker'"`, { MODE: 'worker' }, true],
      [`"@=env('MODE') == 'worker'"`, { MODE: 'web' }, false],
      ["'%kernel.debug%'", {}, false],
      ['true', {}, true],
    ])('%s, given %j, is on: %s', async (condition, env, isOn) => {
      const { container } = await partsContainer(
        mode,
        `      app: {class: #Part, lifetime: scoped, if: ${condition}}`,
        { env },
      );
      const outcome = await container.runInScope((scope) => scope.get('app') && 'on').catch((error) => error.code);
      expect([container.has('app'), outcome]).toEqual([isOn, isOn ? 'on' : 'SERVICE_OFF']);
    });

    test('is kept by a line that gives a scanned class its settings', async () => {
      const services = `
      all: {resource: parts.mjs, public: false, if: '%env(defined:ON)%'}
      #Doubler: ~
      #Counter: {if: true}`;
      const { container, parts } = await partsContainer(mode, services, { env: {} });
      expect([container.has(parts.Doubler), container.has(parts.Counter)]).toEqual([false, true]);
    });

    test('does not take text for true', async () => {
      const services = `      app: {class: #Part, if: "@=env('ON').trim()"}`;
      const { container } = await partsContainer(mode, services, { env: { ON: 'false' } });
      expect(() => container.get('app')).toThrow('neither true nor false');
    });

    test('is skipped while it is off if it decorates or intercepts', async () => {
      const services = `
      mail: {class: #Part, arguments: [mail], tags: [notify]}
      retry: {class: #Part, decorates: mail, decoration_priority: 1, if: '%env(bool:RETRY)%', arguments: [retry, '@.inner']}
      trace: {class: #Part, decorates: mail, if: '%env(bool:TRACE)%', arguments: [trace, '@.inner']}
      doubler: {class: #Doubler, if: '%env(bool:TRACE)%'}
      sum: {class: #Doubler, intercept: [{with: '@doubler', methods: [one]}]}
      app: {class: #Part, arguments: [app, !tagged_iterator notify]}`;
      const { create } = await partsContainer(mode, services);
      const layers = (part) => (part ? [part.name, ...layers(part.needs[0])] : []);
      const seen = async (RETRY, TRACE) => {
        const container = await create({ env: { RETRY, TRACE } });
        expect([...container.get('app').needs[0]]).toEqual([container.get('mail')]);
        return `${layers(container.get('mail')).join(' ')} ${container.get('sum').one()}`;
      };
      expect([await seen('0', '0'), await seen('1', '0'), await seen('0', '1'), await seen('1', '1')]).toEqual([
        'mail 1',
        'retry mail 1',
        'trace mail 2',
        'trace retry mail 2',
      ]);
    });

    test('keeps its place in a tagged list if it decorates', async () => {
      const services = `
      mail: {class: #Part, arguments: [mail], tags: [notify]}
      retry: {class: #Part, decorates: mail, if: '%env(bool:RETRY)%', arguments: [retry, '@.inner']}
      text: {class: #Part, arguments: [text], tags: [notify]}
      app: {class: #Part, arguments: [app, !tagged_iterator notify]}`;
      const { container } = await partsContainer(mode, services, { env: { RETRY: '1' } });
      expect(names(container.get('app').needs[0])).toEqual(['retry', 'text']);
    });

    test('has nothing built for it behind an ambient closure while it is off', async () => {
      const services = `
      db: {class: #Part, public: false, arguments: [db], init: start}
      job: {class: #Part, public: false, lifetime: transient, if: '%env(bool:JOBS)%', arguments: [job, '@db2']}
      db2: {class: #Part, public: false, arguments: [db2, '@db']}
      request: {class: #Part, lifetime: scoped, ambient: true, arguments: [request, ['@job']]}
      app: {class: #Part, start: true, arguments: [app, !service_closure '@request']}`;
      const { container, create, log } = await partsContainer(mode, services, { env: { JOBS: '0' } });
      await container.start();
      expect(log).toEqual(['new app']);
      await (await create({ env: { JOBS: '1' } })).start();
      expect(log).toContain('starting db');
    });

    test('takes what decorates it off with it', async () => {
      const services = `${SLACK}
      retry: {class: #Part, decorates: slack, arguments: [retry, '@.inner']}
      app: {class: #Part, arguments: [app, !tagged_iterator notify]}`;
      const { create } = await partsContainer(mode, services);
      const seen = async (env) => names((await (await create({ env })).getAsync('app')).needs[0]).sort();
      expect([await seen({}), await seen({ HOOK: 'url' })]).toEqual([['mail'], ['mail', 'retry']]);
    });
  });

  describe('an override', () => {
    test('cuts off what only the real service needs', async () => {
      const services = `
      pool: {factory: #connect, public: false, arguments: ['%env(URL)%']}
      clock: {class: #Part, public: false, arguments: [clock, '%env(ZONE)%']}
      orders: {class: #Part, public: false, arguments: [orders, '@pool', '@clock', '%env(TABLE)%']}
      app: {class: #Part, arguments: [app, '@orders', '@clock']}`;
      const { container, create, log } = await partsContainer(mode, services, {
        overrides: { orders: {} },
        env: { ZONE: 'UTC' },
      });
      await container.start();
      await container.warmUp();
      expect(log).toEqual(['new clock', 'new app']);
      const { message } = await errorOf(async () => (await create({ overrides: { orders: {} }, env: {} })).checkEnv());
      expect(message.match(/(?<=variable ")\w+/g)).toEqual(['ZONE']);
    });

    test('of a switch needs neither its variable nor its cases', async () => {
      const { container, log } = await partsContainer(mode, STORES, { overrides: { store: 'double' }, env: {} });
      await container.start();
      await container.warmUp();
      expect([container.get('app').needs, log]).toEqual([['double', []], ['new app']]);
    });
  });

  test('%env(*)% is every variable, and their values stay out of messages', async () => {
    const services = `
      all: {factory: #same, arguments: ['%env(*)%']}
      broken: {factory: #fail, arguments: ["@='Bad: ' + env('*').TOKEN + ' ' + env('json:DB').pin"]}
parameters: {env(PORT): '80', env(TOKEN): unused}`;
    const env = { TOKEN: 'hunter2', DB: '{"pin": 271828}', UNSET: undefined };
    const { container } = await partsContainer(mode, services, { env });
    expect(container.get('all')).toEqual({ PORT: '80', TOKEN: 'hunter2', DB: env.DB });
    expect(() => container.get('broken')).toThrow('Bad: [hidden] [hidden]');
  });
});
