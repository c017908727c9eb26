// The rows of the table. In all text, `~` starts an id or a tag that belongs to one cell, and `#Name` is a class.

export interface Value {
  readonly yaml: string;
  /** The services that it needs. */
  readonly services?: string[];
  /** The service that `~holder` decorates. */
  readonly decorates?: string;
  /** The service that is given the value has to be transient. */
  readonly isTransient?: boolean;
  /** The type that the place declares. Such a value goes only in the places that can declare one. */
  readonly type?: string;
  /** Turns what arrived into plain data. `get` gives a public service of the cell. */
  readonly look?: (value: any, get: (id: string) => any) => unknown;
  readonly expected: unknown;
  /** It refers to a service that is missing, and some places then leave it out. */
  readonly isMissing?: boolean;
}

/** As `expected`: the name of the service that is given the value, and the name of that service's consumer. */
export const RECEIVER = Symbol('receiver');
export const CONSUMER = Symbol('consumer');

const MAILER = ['~mailer: { class: #Mailer, arguments: [smtp] }'];
const SENDERS = [
  '~low: { class: #Mailer, arguments: [low], tags: [{ name: ~sender, key: a }] }',
  '~high: { class: #Mailer, arguments: [high], tags: [{ name: ~sender, key: b, priority: 10 }] }',
];
const LOGGER = ['~logger: { class: #Logger, lifetime: transient, arguments: [!consumer name] }'];
const JOB = [...MAILER, "~job: { class: #Job, arguments: ['@~mailer'] }"];

const host = (mailer) => mailer.host;
const formOf = (value) => {
  if (Array.isArray(value)) return 'array';
  if (Object.prototype.toString.call(value) === '[object Map]') return 'Map';
  return typeof value.entries === 'function' || typeof value.get === 'function' ? 'lazy' : 'record';
};
const listed = (mailers) => [formOf(mailers), ...Array.from(mailers, host)];
const keyed = (mailers) => {
  const form = formOf(mailers);
  const entries =
    form === 'record' ? Object.entries(mailers) : [...mailers.keys()].map((key) => [key, mailers.get(key)]);
  return [form, ...entries.map(([key, mailer]) => `${key}: ${host(mailer)}`)];
};
const jobs = (newJob) => ['ada', 'bob'].map((to) => newJob(to)).map((job) => `${job.to} via ${host(job.mailer)}`);

const ITERATOR = { yaml: "!iterator ['@~high', '@~low']", services: SENDERS, look: listed };
const LOCATOR = { yaml: "!service_locator { b: '@~high', a: '@~low' }", services: SENDERS, look: keyed };
const TAGGED_ITERATOR = { ...ITERATOR, yaml: '!tagged_iterator ~sender' };
const TAGGED_LOCATOR = { ...LOCATOR, yaml: '!tagged_locator { tag: ~sender, index_by: key }' };
const JOBS = { services: JOB, look: jobs, expected: ['ada via smtp', 'bob via smtp'] };
const inOrder = (form: string) => [form, 'high', 'low'];
const byKey = (form: string) => [form, 'b: high', 'a: low'];

export const PARAMETERS = '{ port: 25, hosts: [a, b] }';
export const ENV = { PORT: '587' };

export const VALUES: Record<string, Value> = {
  'a number': { yaml: '25', expected: 25 },
  'escaped text': { yaml: "'@@ada 100%%'", expected: '@ada 100%' },
  null: { yaml: 'null', expected: null },
  'a list and a map': { yaml: '[true, { ratio: 0.5 }]', expected: [true, { ratio: 0.5 }] },
  'a parameter': { yaml: "'%hosts%'", expected: ['a', 'b'] },
  'a variable': { yaml: "'%env(int:PORT)%'", expected: 587 },
  'text with a parameter and a variable': { yaml: "'%port% or %env(PORT)%'", expected: '25 or 587' },
  'a constant': { yaml: '!const #Method.Head', expected: 'HEAD' },
  'binary data': {
    yaml: '!!binary /w==',
    look: (bytes) => [ArrayBuffer.isView(bytes), ...bytes],
    expected: [true, 255],
  },

  'a reference': { yaml: "'@~mailer'", services: MAILER, look: host, expected: 'smtp' },
  'a reference to an alias': {
    yaml: "'@~alias'",
    services: [...MAILER, "~alias: '@~mailer'"],
    look: host,
    expected: 'smtp',
  },
  'an optional reference': { yaml: "'@?~mailer'", services: MAILER, look: host, expected: 'smtp' },
  'an optional reference to nothing': { yaml: "'@?~missing'", isMissing: true, expected: null },
  'a reference that is null if missing': { yaml: '!reference { id: ~missing, on_invalid: null }', expected: null },
  'an inline service': { yaml: '!service { class: #Mailer, arguments: [inline] }', look: host, expected: 'inline' },
  '@.inner': { yaml: "'@.inner'", services: MAILER, decorates: '~mailer', look: host, expected: 'smtp' },

  'a service closure': {
    yaml: "!service_closure '@~mailer'",
    services: MAILER,
    look: (getMailer) => [host(getMailer()), getMailer() === getMailer()],
    expected: ['smtp', true],
  },
  'a closure': {
    yaml: "!closure ['@~mailer', send]",
    services: MAILER,
    look: (send) => send('ada'),
    expected: 'ada via smtp',
  },
  'an iterator': { ...ITERATOR, expected: inOrder('lazy') },
  'a locator': { ...LOCATOR, expected: byKey('lazy') },
  'a tagged iterator': { ...TAGGED_ITERATOR, expected: inOrder('lazy') },
  'a tagged locator': { ...TAGGED_LOCATOR, expected: byKey('lazy') },

  'an expression': {
    yaml: `"@=service('~mailer').host + parameter('port') + env('PORT')"`,
    services: MAILER,
    expected: 'smtp25587',
  },

  '!consumer': { yaml: '!consumer name', isTransient: true, expected: CONSUMER },
  'a reference to a service that has !consumer': {
    yaml: "'@~logger'",
    services: LOGGER,
    look: ({ channel }) => channel,
    expected: RECEIVER,
  },
  'a closure of a service that has !consumer': {
    yaml: "'@>~logger'",
    services: LOGGER,
    look: (getLogger) => getLogger().channel,
    expected: RECEIVER,
  },
  'an expression that gets a service that has !consumer': {
    yaml: `"@=service('~logger').channel"`,
    services: LOGGER,
    expected: RECEIVER,
  },

  'a service factory': { ...JOBS, yaml: "!service_factory { service: '@~job', parameters: [to] }" },
  'a service factory of an inline service': {
    ...JOBS,
    yaml: "!service_factory { service: !service { class: #Job, arguments: ['@~mailer'] }, parameters: [to] }",
    services: MAILER,
  },
  'a service factory of a singleton that is also used as one': {
    yaml: "!service_factory { service: '@~job', parameters: [to] }",
    services: [...MAILER, "~job: { class: #Job, public: true, arguments: ['@~mailer', nobody] }"],
    look: (newJob, get) => [...jobs(newJob), get('~job').to, get('~job') === get('~job')],
    expected: [...JOBS.expected, 'nobody', true],
  },

  'an iterator, as an array': { ...ITERATOR, type: 'Mailer[]', expected: inOrder('array') },
  'a locator, as a Map': { ...LOCATOR, type: 'Map<string, Mailer>', expected: byKey('Map') },
  'a tagged iterator, as an array': { ...TAGGED_ITERATOR, type: 'Mailer[]', expected: inOrder('array') },
  'a tagged iterator, as an Iterable': { ...TAGGED_ITERATOR, type: 'Iterable<Mailer>', expected: inOrder('lazy') },
  'a tagged locator, as a Map': { ...TAGGED_LOCATOR, type: 'Map<string, Mailer>', expected: byKey('Map') },
  'a tagged locator, as a Record': { ...TAGGED_LOCATOR, type: 'Record<string, Mailer>', expected: byKey('record') },
  'a service factory, with the parameters of its type': {
    ...JOBS,
    yaml: "!service_factory '@~job'",
    type: '(to: string) => Job',
  },
};
