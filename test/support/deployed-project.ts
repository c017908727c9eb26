/** A typed project that uses conditions, starting, levels and outcomes. Each module notes its import in `imported`. */
const noting = (name: string, text: string) =>
  `import { imported } from './log.js';\nimported.push('${name}');\n${text}`;

export const DEPLOYED = {
  'package.json': '{"type": "module"}',
  'tsconfig.json': '{"compilerOptions": {"strict": true, "module": "nodenext", "target": "es2022"}}',
  'log.ts': 'export const imported: string[] = [];\nexport const log: string[] = [];',
  'ports.ts': `export interface Store { name: string }
export interface Notifier { name: string }
export interface Handler { handle(): string }`,
  's3.ts': noting(
    's3',
    `import type { Store } from './ports.js';
export class S3Client { constructor(readonly url: string) {} async connect() {} }
export class S3Store implements Store { name = 's3'; constructor(readonly client: S3Client) {} }`,
  ),
  'disk.ts': noting(
    'disk',
    "import type { Store } from './ports.js';\nexport class DiskStore implements Store { name = 'disk'; }",
  ),
  'slack.ts': noting(
    'slack',
    "import type { Notifier } from './ports.js';\nexport class Slack implements Notifier { name = 'slack'; }",
  ),
  'reports.ts': noting(
    'reports',
    `import { log } from './log.js';
export class Reports { async load() { log.push('load reports'); } }`,
  ),
  'work.ts': noting(
    'work',
    `import { log } from './log.js';
import type { Handler } from './ports.js';
export class Tenant { constructor(readonly id: string) {} }
export class Pool { constructor(readonly tenant: Tenant) {} }
export class Transaction {
  constructor(readonly pool: Pool) {}
  async begin() { log.push('begin'); }
  commit() { log.push('commit ' + this.pool.tenant.id); }
  rollback() { log.push('rollback'); }
}
export class Ship implements Handler {
  constructor(readonly transaction: Transaction) {}
  handle() { return 'shipped'; }
}`,
  ),
  'app.ts': `import type { ScopedLocator } from 'kiln-di/runtime';
import { log } from './log.js';
import type { Handler, Notifier, Store } from './ports.js';
import type { Reports } from './reports.js';
import type { Slack } from './slack.js';
import type { Transaction } from './work.js';
export class Migrator { run() { log.push('migrate'); } }
export class Mail implements Notifier { name = 'mail'; }
export class Fanout {
  all: Notifier[];
  constructor(...all: Notifier[]) { this.all = all; }
}
export class Optionals {
  given: unknown[];
  constructor({ slack }: { slack?: Slack }, nullable: Slack | null, byName: Map<string, Notifier>, later?: () => Slack, written?: Slack) {
    this.given = [slack, nullable, byName.get('Slack'), later?.(), written];
  }
}
export class App {
  constructor(
    readonly store: Store,
    readonly stores: Store[],
    readonly fanout: Fanout,
    readonly optionals: Optionals,
    readonly reports: () => Promise<Reports>,
    readonly transaction: () => Promise<Transaction>,
    readonly handlers: ScopedLocator<Handler>,
  ) {}
  listen() { log.push('listen'); }
  close() { log.push('close'); }
}`,
  'services.yaml': `scopes: [tenant]
services:
  _defaults: { autowire: true, lifetime: auto }
  _instanceof:
    ./ports.ts#Notifier: { tags: [notifier] }
    ./ports.ts#Handler: { tags: [handler] }
  all: { resource: '{app,s3,disk,slack,reports,work}.ts' }
  ./ports.ts#Store:
    switch: '%env(STORAGE)%'
    cases: { s3: '@S3Store', disk: '@DiskStore' }
    default: '@DiskStore'
  ./s3.ts#S3Client: { arguments: ['%env(S3_URL)%'], init: connect }
  ./slack.ts#Slack: { if: '%env(defined:SLACK)%' }
  ./reports.ts#Reports: { init: load }
  ./work.ts#Tenant: { synthetic: true, lifetime: tenant }
  ./work.ts#Transaction: { ambient: true, init: begin, on_success: commit, on_failure: rollback }
  ./app.ts#Migrator: { start: run }
  ./app.ts#Optionals: { arguments: { $byName: !tagged_locator notifier, $written: '@Slack' } }
  ./app.ts#App:
    public: true
    start: listen
    stop: close
    depends_on: ['@Migrator']
    arguments: { $handlers: !tagged_locator handler }
`,
};
