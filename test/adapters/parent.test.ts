import { builderFor, factoryOf } from '../support/project.js';
import { FRAMEWORKS } from './apps.js';
import { Trial, until } from './support.js';

const FILES = {
  'app.mjs': `
    export class Session { constructor(account) { this.account = account; } }
    export class Audit { constructor(account) { this.account = account; } }`,
  'services.yaml': `
    scopes: [tenant]
    services:
      account: { synthetic: true, lifetime: tenant, ambient: true }
      visit: { synthetic: true, lifetime: scoped, public: true }
      session: { class: ./app.mjs#Session, public: true, lifetime: scoped, arguments: ['@account'] }
      audit: { class: ./app.mjs#Audit, public: true, arguments: [!service_closure '@account'] }`,
};

let createContainer: () => Promise<any>;
let trial: Trial;
let tenants: Record<string, any>;
beforeAll(async () => void (createContainer = await factoryOf(await builderFor(FILES), 'dumped')));
beforeEach(async () => {
  const container = await createContainer();
  const open = (account: string) => container.createScope({ level: 'tenant', provide: { account } });
  tenants = { acme: open('acme'), globex: open('globex') };
  const use = (scope: any) => `${scope.get('session').account} ${container.get('audit').account()}`;
  trial = Object.assign(new Trial(container), { scopes: container, use });
});
afterEach(() => trial.close());

describe.each(FRAMEWORKS)('%s', (name, makeApp) => {
  const userOf = (request: any) => (name === 'Hono' ? request.req.header('x-user') : request.headers['x-user']);
  const serve = async (parent: (user: string) => unknown) =>
    trial.listen(await makeApp(trial, { parent: (request: any) => parent(userOf(request)) }).server());

  test.each<[string, (user: string) => unknown]>([
    ['a scope', (user) => tenants[user]],
    ['a promise of a scope', async (user) => tenants[user]],
  ])("a request's scope is opened in %s that parent gives", async (_, parent) => {
    await serve(parent);
    const users = ['acme', 'globex', 'acme', 'globex'];
    const answers = Promise.all(users.map((user) => trial.send('/slow', { user })));
    await until(() => trial.waiting === users.length);
    trial.open();
    expect((await answers).map(({ text }) => text)).toEqual(users.map((user) => `${user} ${user}`));
  });

  test('the parent outlasts its requests', async () => {
    await serve((user) => tenants[user]);
    await trial.send('/', { user: 'acme' });
    expect((await trial.send('/', { user: 'acme' })).text).toBe('acme acme');
  });

  test.each([undefined, null])('with %s for a parent, the scope is opened in the container', async (nothing) => {
    trial.use = (scope) => scope.get('visit').user;
    await serve(() => nothing);
    expect((await trial.send('/')).text).toBe('ada');
  });

  test.each<[string, () => unknown, string]>([
    ['is rejected', () => Promise.reject(new Error('No such tenant.')), 'No such tenant.'],
    ['gives no scope', () => 'acme', 'must give a scope, or nothing'],
    ['gives a scope that is over', async () => (await tenants.acme.dispose(), tenants.acme), 'disposed of'],
  ])('a parent that %s goes to the error handler', async (_, parent, message) => {
    await serve(parent);
    expect(await trial.send('/')).toMatchObject({ status: 500, text: expect.stringContaining(message) });
  });
});
