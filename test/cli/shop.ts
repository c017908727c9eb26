/** A small application with every lifetime, a lazy edge, an async service, an extension and some variables. */
export const SHOP = {
  'package.json': '{ "type": "module" }',
  'kiln.config.mjs': `
import { ContainerBuilder, Extension, option } from 'kiln-di';

class MailerExtension extends Extension {
  alias = 'mailer';
  namespace = 'https://shop.test/mailer';
  configuration = option.object({
    host: option.string().required().info('The SMTP host.'),
    port: option.integer().min(1).max(65535).default(25),
    retries: option.integer().default(3),
  });
  load(configs, builder) {
    const { host, port } = this.processConfiguration(configs);
    builder.register('mailer', './src/shop.ts#Mailer').args(host, port).private();
  }
}

class ProfilerExtension extends Extension {
  alias = 'profiler';
  load() {}
}

export default async ({ environment, debug }) => {
  const builder = new ContainerBuilder({ environment, debug });
  builder.registerExtension(new MailerExtension());
  await builder.load('config/services.yaml');
  if (environment === 'test') builder.registerExtension(new ProfilerExtension());
  builder.addCompilerPass({ process: function dropLegacy(builder) { builder.removeDefinition('legacy'); } });
  return builder;
};`,
  'src/shop.ts': `
export class Logger { constructor(readonly level: string) {} }
export class Mailer { constructor(readonly host: string, readonly port: number) {} }
export class Database {}
export async function connect(url: string, logger: Logger): Promise<Database> { return new Database(); }
export class Orders { constructor(readonly database: Database) {} }
export class Cart { constructor(readonly request: unknown) {} }
export class Invoice { setLogger(logger: Logger) {} }
export class CardPayment { constructor(readonly key: string) {} }
export class BankTransfer {}
export class Checkout {
  constructor(cart: Cart, orders: Orders, invoice: Invoice, mailer: () => Mailer, payments: Iterable<unknown>, currency: string) {}
}`,
  'config/services.yaml': `parameters:
  currency: EUR
  env(LOG_LEVEL): info

mailer:
  host: smtp.shop.test
  port: '%env(int:SMTP_PORT)%'

services:
  _defaults:
    autowire: true
    bind: { $currency: '%currency%' }
  checkout:
    class: ../src/shop.ts#Checkout
    public: true
    lifetime: scoped
    arguments: { $payments: !tagged_iterator payment }
  cart: { class: ../src/shop.ts#Cart, lifetime: scoped, arguments: ['@request'] }
  request: { synthetic: true, lifetime: scoped }
  orders: { class: ../src/shop.ts#Orders }
  database: { class: ../src/shop.ts#Database, factory: ../src/shop.ts#connect, arguments: ['%env(DATABASE_URL)%'] }
  invoice: { class: ../src/shop.ts#Invoice, lifetime: transient, calls: [[setLogger, ['@log']]] }
  logger: { class: ../src/shop.ts#Logger, arguments: ['%env(LOG_LEVEL)%'] }
  log: '@logger'
  payment.card:
    class: ../src/shop.ts#CardPayment
    arguments: ['%env(default::CARD_KEY)%']
    tags: [{ name: payment, priority: 10 }]
  payment.bank: { class: ../src/shop.ts#BankTransfer, tags: [payment] }
  spare: { class: ../src/shop.ts#BankTransfer, arguments: ['@nowhere'] }
  legacy: { class: ../src/shop.ts#BankTransfer }

when@production:
  mailer: { retries: 9 }
`,
};
