/** Words of the language, and the names that generated code uses itself. */
const TAKEN = `
  arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield undefined NaN Infinity type as from async
  any unknown never string number boolean object symbol bigint globalThis require exports module __dirname __filename
  Object Map Promise Uint8Array ReturnType NonNullable Record Parameters Pick Wired
  _ c dispose asyncDispose Symbol modules checkTable getScoped partial id Provide Overrides withAmbient withLazyImports
  instance building chain cause index built error options kiln instantiate intercept blueprint createContainer Container Scope ContainerTypes
  withAsync withCycles withEnv withLazyArguments withProxies withSchemas withTable
`;

const CALL_ARGUMENT = /^_?arg\d+$/;

const LONGEST = 48;

/** Hands out identifiers that are readable and never clash. */
export class Names {
  readonly #taken = new Set(TAKEN.trim().split(/\s+/));
  readonly #counts = new Map<string, number>();

  claim(wanted: string): string {
    const base = wanted.replace(/[^\w$]/g, '').replace(/^(?=\d|$)/, '_');
    let name = base;
    let count = this.#counts.get(base) ?? 1;
    while (this.#taken.has(name) || CALL_ARGUMENT.test(name)) name = `${base}_${++count}`;
    if (count > 1) this.#counts.set(base, count);
    this.#taken.add(name);
    return name;
  }
}

/** `mailer.smtp_transport` gives `MailerSmtpTransport`. Of a type's key, only the type's name counts. */
export function pascalName(name: string): string {
  const words = name
    .slice(name.lastIndexOf('#') + 1)
    .slice(-LONGEST)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .match(/[A-Za-z\d]+/g) ?? ['Service'];
  return words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join('');
}
