import { handle } from 'hono/aws-lambda';
import { express4App, expressApp, fastifyApp, honoApp } from './apps.js';
import { companion } from './companions.js';
import { containerFactory, outcomeContainerFactory, someTurns, Trial, until } from './support.js';

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await containerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => void (trial.close(), jest.restoreAllMocks()));

const serverlessExpress = (app: unknown) => companion('@codegenie/serverless-express')({ app });
const serverlessHttp = companion('serverless-http');

/** An event of API Gateway. */
function eventFor(path: string, body?: object, user = 'ada') {
  const headers = { host: 'localhost', 'x-user': user, ...(body && { 'content-type': 'application/json' }) };
  return {
    httpMethod: body ? 'POST' : 'GET',
    path,
    headers,
    multiValueHeaders: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]])),
    body: body && JSON.stringify(body),
    requestContext: { stage: 'live', identity: {} },
  };
}

/** Makes disposal take longer than any shim does to answer. Gives a function that tells how many have ended. */
function slowDisposals() {
  let ended = 0;
  const { createScope } = trial.scopes;
  trial.scopes.createScope = (options) => {
    const scope = createScope(options);
    return { ...scope, dispose: async () => void (await scope.dispose(), await someTurns(), ended++) };
  };
  return () => ended;
}

describe.each<[string, () => any]>([
  ['Express behind serverless-express', () => serverlessExpress(expressApp(trial).app)],
  ['Express 4 behind serverless-express', () => serverlessExpress(express4App(trial).app)],
  ['Express behind serverless-http', () => serverlessHttp(expressApp(trial).app)],
  ['Fastify behind @fastify/aws-lambda', () => companion('@fastify/aws-lambda')(fastifyApp(trial).app)],
  [
    'Fastify behind serverless-http',
    () => {
      jest.replaceProperty(process, 'env', { ...process.env, AWS_LAMBDA_FUNCTION_NAME: 'orders' });
      return serverlessHttp(fastifyApp(trial).app);
    },
  ],
  ['Hono', () => handle(honoApp(trial).app)],
])('%s', (_, makeHandler) => {
  test.each([
    ['a success', eventFor('/'), 200, 'ada'],
    ['an error', eventFor('/throws'), 500, 'ada: It broke.'],
    ['a stream', eventFor('/slow-stream'), 200, expect.any(String)],
  ])('the function ends after the disposal, for %s', async (_, event, statusCode, body) => {
    const disposals = slowDisposals();
    trial.open();
    expect(await makeHandler()(structuredClone(event), {})).toMatchObject({ statusCode, body });
    expect([disposals(), trial.found]).toEqual([1, ['ada']]);
  });

  test.each([
    ['ada', 200, 'ada'],
    ['cannot commit', 500, 'cannot commit: The commit broke.'],
  ])('the answer to %s follows the outcome', async (user, statusCode, body) => {
    trial = new Trial(await (await outcomeContainerFactory())());
    const disposals = slowDisposals();
    expect(await makeHandler()(eventFor('/', undefined, user), {})).toMatchObject({ statusCode, body });
    expect([disposals(), trial.sessions[0].outcomes]).toEqual([1, ['commit']]);
  });

  test('the function waits for keepScope()', async () => {
    const disposals = slowDisposals();
    const disposalsAtEnd = makeHandler()(eventFor('/slow-kept'), {}).then(disposals);
    await until(() => trial.waiting);
    await someTurns();
    trial.open();
    expect([await disposalsAtEnd, trial.found]).toEqual([1, ['ada']]);
  });
});

test('a listener for the end of the response still has the scope', async () => {
  const { app } = expressApp(trial);
  app.get('/own', (req, res) => res.on('finish', () => req.scope.run(() => trial.use(req.scope))).send('done'));
  await serverlessExpress(app)(eventFor('/own'), {});
  expect([trial.found, trial.disposeCalls]).toEqual([['ada'], [1]]);
});

test.each([
  ['a body that is received', eventFor('/', { text: 'writes' }), 'ada writes'],
  ['a body that is streamed', eventFor('/slow-stream'), 'hello ada'],
])('%s gets through whole', async (_, event, body) => {
  trial.open();
  for (const handler of [serverlessExpress(expressApp(trial).app), handle(honoApp(trial).app)]) {
    expect(await handler(structuredClone(event), {})).toMatchObject({ body });
  }
});
