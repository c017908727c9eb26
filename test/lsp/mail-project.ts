/** One application, with the same config in each format. */
export const SOURCE = {
  'src/transport.ts': `export interface Transport { send(text: string): void }

/** Sends by SMTP. */
export class Smtp implements Transport {
  constructor(readonly host: string, readonly port: number = 25) {}
  send(text: string): void {}
  connect(seconds: number): void {}
  close(): void {}
  private secret(): void {}
  static open(): Smtp { return new Smtp('') }
}
`,
  'src/mailer.ts': `import type { Transport } from './transport.js';

export class Mailer {
  constructor(
    readonly transport: Transport,
    readonly plugins: Iterable<object>,
    readonly retries = 3,
  ) {}
}
export class Signature {}
`,
  'src/index.ts': `export * from './mailer.js';\n`,
  'src/audit.ts': `import { Extension, option } from 'kiln-di';

export class Audit extends Extension {
  readonly alias = 'audit';
  readonly configuration = option.object({
    level: option.enum(['low', 'high']).default('low').info('How much is kept.'),
    store: option.object({
      keepDays: option.integer().default(30),
    }),
    sink: option.service(),
  });
  load(configs: unknown[]): void {
    this.processConfiguration(configs);
  }
}
`,
};

const YAML = `extensions: [../src/audit.ts#Audit]
audit:
  level: high
  store: { keepDays: 7 }
  sink: '@smtp'
parameters:
  host: smtp.test
  url: 'smtp://%host%/'
services:
  smtp:
    class: ../src/transport.ts#Smtp
    arguments: { $host: '%host%', $port: '%env(int:PORT)%' }
    calls:
      - connect: [5]
    dispose: close
  ../src/mailer.ts#Mailer:
    autowire: true
    arguments: { $plugins: !tagged_iterator plugin }
  signature:
    class: ../src/index.js#Signature
    tags: [plugin]
  mail: { alias: Mailer, public: true }
  relay: { alias: smtp, public: true }
`;

const XML = `<container xmlns="urn:kiln:services" xmlns:a="http://example.org/schema/dic/audit">
  <extensions><extension>../src/audit.ts#Audit</extension></extensions>
  <a:config level="high" sink="@smtp"><a:store keep-days="7" /></a:config>
  <parameters>
    <parameter key="host">smtp.test</parameter>
    <parameter key="url">smtp://%host%/</parameter>
  </parameters>
  <services>
    <service id="smtp" class="../src/transport.ts#Smtp" dispose="close">
      <argument key="$host">%host%</argument>
      <argument key="$port">%env(int:PORT)%</argument>
      <call method="connect"><argument>5</argument></call>
    </service>
    <service id="../src/mailer.ts#Mailer" autowire="true">
      <argument key="$plugins" type="tagged_iterator" tag="plugin" />
    </service>
    <service id="signature" class="../src/index.js#Signature"><tag name="plugin" /></service>
    <service id="mail" alias="Mailer" public="true" />
    <service id="relay" alias="smtp" public="true" />
  </services>
</container>
`;

const SCRIPT = `import { defineConfig, env, param, tagged } from 'kiln-di';
import { Mailer } from '../src/mailer.js';
import { Smtp } from '../src/transport.js';

export default defineConfig((config) => {
  config.registerExtension('../src/audit.ts#Audit');
  config.loadFromExtension('audit', { level: 'high', store: { keepDays: 7 }, sink: '@smtp' });
  config.setParameter('host', 'smtp.test');
  config.setParameter('url', 'smtp://%host%/');
  config
    .register('smtp', Smtp)
    .arg('$host', param('host'))
    .arg('$port', '%env(int:PORT)%')
    .call('connect', 5)
    .dispose('close');
  config.register(Mailer).autowire().arg('$plugins', tagged('plugin'));
  config.register('signature', '../src/index.js#Signature').tag('plugin');
  config.setAlias('mail', 'Mailer').public();
  config.setAlias('relay', 'smtp').public();
});
`;

export const CONFIGS = { 'config/services.yaml': YAML, 'config/services.xml': XML, 'config/services.ts': SCRIPT };
export const FILES = Object.keys(CONFIGS) as (keyof typeof CONFIGS)[];

export function mailProject(file: keyof typeof CONFIGS = 'config/services.yaml') {
  return { ...SOURCE, [file]: CONFIGS[file] };
}
