import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { builderFor, factoryOf, type Mode } from '../support/project.js';

const FILES = {
  'app.mjs': `
    export class Session {
      disposals = 0;
      constructor(visit) {
        this.visit = visit;
        visit.sessions.push(this);
      }
      close() {
        this.disposals++;
        if (this.visit.user === 'breaks') throw new Error('The disposer broke.');
      }
    }
    export class Audit {
      constructor(session) {
        this.session = session;
      }
    }`,
  'services.yaml': `
    services:
      visit: { synthetic: true, lifetime: scoped }
      session:
        { class: ./app.mjs#Session, public: true, lifetime: scoped, ambient: true, arguments: ['@visit'], dispose: close }
      audit: { class: ./app.mjs#Audit, public: true, arguments: [!service_closure '@session'] }`,
};

/** The same, where a session notes its outcome. A visit may have a `commit`, which `on_success` waits for. */
const WITH_OUTCOMES = {
  'app.mjs': FILES['app.mjs'].replace(
    'close() {',
    `outcomes = [];
    async commit() {
      this.outcomes.push('commit');
      await this.visit.commit?.();
    }
    rollback() { this.outcomes.push('rollback'); }
    close() {`,
  ),
  'services.yaml': FILES['services.yaml'].replace('dispose:', 'on_success: commit, on_failure: rollback, dispose:'),
};

export const containerFactory = async (mode: Mode = 'dumped') => factoryOf(await builderFor(FILES), mode);
export const outcomeContainerFactory = async () => factoryOf(await builderFor(WITH_OUTCOMES), 'dumped');

const turn = () => new Promise((resolve) => setImmediate(resolve));

export async function until(condition: () => unknown) {
  for (const deadline = Date.now() + 8000; !condition(); await new Promise((resolve) => setTimeout(resolve, 2))) {
    if (Date.now() > deadline) throw new Error(`It never became true: ${condition}`);
  }
}

/** Long enough for a disposal that is due. */
export async function someTurns() {
  for (let count = 0; count < 10; count++) await turn();
}

/** One container, and all that a test sees of the requests that it serves. */
export class Trial {
  readonly sessions: any[] = [];
  /** What each `use()` found. */
  readonly found: string[] = [];
  readonly disposeCalls: number[] = [];
  readonly container: any;
  readonly scopes: { createScope(options: any): any };
  waiting = 0;
  open!: () => void;
  readonly #gate = new Promise<void>((resolve) => (this.open = resolve));
  #server!: http.Server;
  closedResponses = 0;

  constructor(container: any) {
    this.container = container;
    this.scopes = {
      createScope: (options) => {
        const scope = container.createScope(options);
        const position = this.disposeCalls.push(0) - 1;
        scope.get('session');
        return {
          get: (id: string) => scope.get(id),
          run: (work: () => unknown) => scope.run(work),
          hasOutcome: scope.hasOutcome,
          succeed: () => scope.succeed(),
          dispose: () => (this.disposeCalls[position]!++, scope.dispose()),
        };
      },
    };
  }

  provide = (user: unknown = 'ada') => {
    if (user === 'throws') throw new Error('No such user.');
    if (user === 'rejects') return Promise.reject(new Error('No such user.'));
    if (user === 'rejects quietly') return Promise.reject(undefined);
    const values = { visit: { user, sessions: this.sessions, commit: () => this.commit(user) } };
    return user === 'late' ? turn().then(() => values) : values;
  };

  commit = async (user: unknown) => {
    await (user === 'commits slowly' ? this.gate() : turn());
    if (user === 'conflicts') throw Object.assign(new Error('The commit broke.'), { status: 409 });
    if (user === 'cannot commit') throw new Error('The commit broke.');
  };

  /** Waits until the test calls `open()`. */
  gate = () => (this.waiting++, this.#gate);

  /** Gets the session from the scope, and as an ambient service. */
  use = (scope: any): string => {
    let outcome: string;
    try {
      const session = scope.get('session');
      outcome = session === this.container.get('audit').session() ? session.visit.user : 'another session';
    } catch (error: any) {
      outcome = error.code ?? error.message;
    }
    this.found.push(outcome);
    return outcome;
  };

  async listen(server: http.Server) {
    this.#server = server.prependListener('request', (_, response) =>
      response.on('close', () => this.closedResponses++),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
  }

  get port() {
    return (this.#server.address() as AddressInfo).port;
  }

  begin(path: string, { user = 'ada', method = 'GET', headers = {} } = {}) {
    const options = { host: '127.0.0.1', port: this.port, agent: false, path, method };
    return http.request({ ...options, headers: { 'x-user': user, ...headers } }).on('error', () => {});
  }

  async send(path: string, { body, ...options }: { user?: string; method?: string; body?: object } = {}) {
    const request = this.begin(path, { ...options, headers: body ? { 'content-type': 'application/json' } : {} });
    const [response] = await once(request.end(body && JSON.stringify(body)), 'response');
    return { status: response.statusCode, text: (await response.toArray()).join(''), headers: response.headers };
  }

  /** Leaves, and waits until the server has noticed. */
  async leave(request: { destroy(): unknown }) {
    const before = this.closedResponses;
    request.destroy();
    await until(() => this.closedResponses > before);
    await someTurns();
  }

  /** Leaves while the server waits at the gate. The scope has to outlast the client, and then be disposed of. */
  async abortAtGate(path: string) {
    const request = this.begin(path).end();
    await until(() => this.waiting);
    await this.leave(request);
    expect(this.disposeCalls).toEqual([0]);
    this.open();
    await this.disposedOnce();
  }

  async disposedOnce(scopes = 1) {
    await until(() => this.disposeCalls.length >= scopes && !this.disposeCalls.includes(0));
    await someTurns();
    const eachOnce = Array(scopes).fill(1);
    expect([this.disposeCalls, this.sessions.map(({ disposals }) => disposals)]).toEqual([eachOnce, eachOnce]);
  }

  /** Waits for the disposal of one scope, and gives what its session was told. */
  async outcomes(): Promise<string[]> {
    await this.disposedOnce();
    return this.sessions[0].outcomes;
  }

  close() {
    this.open();
    this.#server?.close().closeAllConnections();
  }
}
