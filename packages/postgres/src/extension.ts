import { BuildError, env, Extension, option, ref, type ContainerBuilder, type OptionValue } from 'kiln-di';

const MAIN = 'main';
const [POOL, TRANSACTION] = ['pg#Pool', './index.js#Transaction'];

const POOL_OPTIONS = {
  url: option.string().info('The connection string.'),
  connection: option.service().info("A service that is pg's PoolConfig. The pool lives as long as it does."),
  max: option.integer().min(1).default(10).info('The most connections to keep open.'),
  connect_timeout: option.integer().min(0).default(10_000).info('The milliseconds to wait for a connection.'),
  options: option
    .map(option.variable())
    .singular('option')
    .normalizeKeys(false)
    .staticKeys()
    .info("Other options of pg's own."),
};
const poolOptions = option.object(POOL_OPTIONS);

/** Gives each pool a `Pool` and a scoped `Transaction`, which are autowired by the pool's name. */
export class PostgresExtension extends Extension {
  readonly alias = 'postgres';
  override readonly namespace = 'urn:kiln:postgres';
  override readonly kilnVersions = '^0.1.0';
  override readonly configuration = option.object({
    ...POOL_OPTIONS,
    pools: option
      .map(poolOptions.staticKeys())
      .singular('pool')
      .normalizeKeys(false)
      .staticKeys()
      .info('More pools, by name.'),
    health_timeout: option
      .integer()
      .min(1)
      .default(2000)
      .info('The milliseconds that a check of health waits for its answer.'),
  });

  load(configs: unknown[], builder: ContainerBuilder): void {
    const { pools: named, health_timeout, ...main } = this.processConfiguration(configs);
    for (const [name, { url, connection }] of Object.entries(named)) {
      if (!/^[a-z]\w*$/i.test(name)) this.#refuse(name, 'cannot be the name of a parameter', 'Write it in camelCase.');
      if (name === MAIN) this.#refuse(name, 'is set at the top of the block', 'Move its options there.');
      if (url === undefined && !connection) this.#refuse(name, 'has no "url"', 'Give it a "url" or a "connection".');
    }

    for (const [name, { url, connection }] of Object.entries({ [MAIN]: main, ...named })) {
      if (url !== undefined && connection)
        this.#refuse(
          name,
          'has both a "url" and a "connection"',
          'Keep one, since pg would let the url win.',
          name === MAIN ? ['url'] : undefined,
        );
    }

    const url = main.url ?? (main.connection ? undefined : env('DATABASE_URL'));
    const pools = { [MAIN]: { ...main, url }, ...named };
    for (const [name, settings] of Object.entries(pools)) definePool(builder, name, settings);
    const byName = Object.fromEntries(Object.keys(pools).map((name) => [name, ref(`postgres.${name}.pool`)]));
    builder
      .register('postgres.health', './index.js#PostgresHealth')
      .private()
      .lifetime('auto')
      .args(byName, health_timeout);
  }

  #refuse(name: string, problem: string, hint: string, path = ['pools', name]): never {
    const location = this.locationOf(...path);
    throw new BuildError([{ code: 'INVALID_OPTION', message: `The pool "${name}" ${problem}.`, location, hint }]);
  }
}

function definePool(builder: ContainerBuilder, name: string, settings: OptionValue<typeof poolOptions>): void {
  const { url, connection, max, connect_timeout, options } = settings;
  const [pool, transaction] = [`postgres.${name}.pool`, `postgres.${name}.transaction`];
  builder
    .register(pool)
    .private()
    .lifetime('auto')
    .factory('./index.js#createPool')
    .args({ ...options, connectionString: url, max, connectionTimeoutMillis: connect_timeout }, connection)
    .dispose('end');
  builder
    .register(transaction, TRANSACTION)
    .private()
    .lifetime('scoped')
    .ambient()
    .args(ref(pool), name)
    .onSuccess('commit')
    .onFailure('rollback');

  const camelCase = name.replace(/_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
  for (const [type, id, suffix] of [
    [POOL, pool, 'Pool'],
    [TRANSACTION, transaction, 'Transaction'],
  ] as const) {
    const parameters = new Set([name, camelCase, camelCase + suffix]);
    const ids = [...Array.from(parameters, (parameter) => `${type} $${parameter}`), ...(name === MAIN ? [type] : [])];
    for (const alias of ids) builder.setAlias(alias, id).private();
  }
}
