import http from 'node:http';
import { Readable } from 'node:stream';
import express from 'express';
import { requestScope } from '../../src/adapters/express.js';
import { companion } from './companions.js';
import { outcomeContainerFactory, Trial } from './support.js';

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await outcomeContainerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => trial.close());

const CHUNK = 'x'.repeat(10_000);

// It stands in front of the same methods of the response as the adapter does.
describe.each(['before', 'after'])('with compression %s the adapter', (position) => {
  beforeEach(() => {
    const middleware = [
      companion('compression')(),
      requestScope(trial.scopes, { provide: (req) => trial.provide(req.get('x-user')) }),
    ];
    const app = express()
      .set('env', 'test')
      .use(position === 'before' ? middleware : middleware.reverse())
      .get('/whole', (_req, res) => res.send(CHUNK.repeat(100)))
      .get('/stream', (_req, res) => Readable.from(Array(100).fill(CHUNK)).pipe(res.type('text')));
    return trial.listen(http.createServer(app));
  });

  const ask = (url: string, user: string) =>
    fetch(`http://127.0.0.1:${trial.port}${url}`, { headers: { 'x-user': user } });

  test.each(['/whole', '/stream'])('%s is compressed after a commit', async (url) => {
    const response = await ask(url, 'ada');
    expect([response.headers.get('content-encoding'), (await response.text()).length]).toEqual(['gzip', 1_000_000]);
    expect(await trial.outcomes()).toEqual(['commit']);
  });

  test.each(['/whole', '/stream'])('%s gives way to the error of a commit', async (url) => {
    const response = await ask(url, 'conflicts');
    expect([response.status, await response.text()]).toEqual([
      409,
      expect.stringMatching(/^<!DOCTYPE[^]*commit broke/),
    ]);
    expect(await trial.outcomes()).toEqual(['commit']);
  });
});
