import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { keepCompiledCode } from '../support/module-pack.js';
import { runToExit } from './run-to-exit.js';
import { stderr, stdout } from './terminal.js';

/** What each file of `commands` exports. It gets its arguments and options by name, and gives the exit code. */
interface CommandModule {
  run(options: object): Promise<number>;
}

const ENTRY = 'a services file or a builder script (default: kiln.config.ts, or that name with another ending)';
const ENVIRONMENT = 'the environment (default: NODE_ENV, else development)';
const JSON_OUTPUT = ['--json', 'print JSON'] as const;

export function main(): void {
  runToExit(async () => {
    const program = defineProgram();
    let chosen: Command | undefined;
    for (const command of program.commands) command.action(() => void (chosen = command));
    try {
      await program.parseAsync();
    } catch (error) {
      if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
      throw error;
    }
    // Run from here, or the frames of commander would be taken for the user's call into Kiln.
    const { registeredArguments, args } = chosen!;
    const named = registeredArguments.map((argument, position) => [argument.name(), args[position]] as const);
    const command = require(`./commands/${chosen!.name()}.js`) as CommandModule;
    const code = await command.run({ ...chosen!.opts(), ...Object.fromEntries(named) });
    // A watcher that has been told to stop writes nothing more.
    if (!chosen!.opts().watch) keepCompiledCode();
    return code;
  });
}

function defineProgram(): Command {
  const program = new Command('kiln')
    .description('Compile a dependency-injection container, and see what is in it.')
    .version((require('../../package.json') as { version: string }).version, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', 'print the help of a command')
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText('after', '\nExit codes: 0 for success, 1 for a fault in the project, 2 for a wrong call.')
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .exitOverride();
  const command = (name: string, description: string, ...examples: string[]): Command =>
    program
      .command(name)
      .description(description)
      .addHelpText(
        'after',
        `\nExamples:\n${examples.map((example) => `  kiln ${name} ${example}`.trimEnd()).join('\n')}`,
      );

  const inOneEnvironment = [
    command(
      'dump',
      'write the container as a module',
      '--out src/container.gen.ts',
      'services.yaml --out app.mjs --check',
    )
      .argument('[entry]', ENTRY)
      .requiredOption('-o, --out <file>', 'a .ts file; or .mjs, .cjs or .js, with declarations beside it', notEmpty)
      .addOption(
        new Option('--import-extension <ending>', "how imports end (default: as the project's own do)").choices([
          'js',
          'ts',
          'none',
        ]),
      )
      .option('--only <id>', 'keep only this public service and what it needs; may be repeated', collect)
      .option('--lazy-imports', "import a service's module only when getAsync() needs it")
      .option('--standalone', 'write the runtime beside the dump, so that production needs no kiln-di')
      .option('--force', 'build even if nothing has changed since the last dump')
      .option('--trust-scripts', 'skip an unchanged build even if its scripts could read variables or other files')
      .option('-w, --watch', 'dump again whenever something that shaped the result changes')
      .addOption(
        new Option('--poll', 'watch by looking at intervals, where file events do not arrive')
          .implies({ watch: true })
          .conflicts('check'),
      )
      .addOption(new Option('--check', 'write nothing, and exit 1 if the file is out of date').conflicts('watch')),
    command('lint', 'report every fault and warning', '', '--env production --strict')
      .argument('[entry]', ENTRY)
      .option('--strict', 'exit 1 for warnings too')
      .option('--fix', "write the config that says what another container's decorators say")
      .option(...JSON_OUTPUT),
    command(
      'debug',
      'list the services, or explain one',
      '',
      'mailer',
      '--tag app.handler',
      'services.yaml --parameters',
    )
      .argument('[entry]', ENTRY)
      .argument('[id]', 'a service, an alias or a class; with --parameters, part of a name')
      .option('-t, --tag <name>', 'list the services that have a tag', notEmpty)
      .addOption(new Option('-p, --parameters', 'list the parameters').conflicts('tag'))
      .option(...JSON_OUTPUT),
    command('graph', 'draw the services and what they need', '--out services.svg', '--from mailer --format mermaid')
      .argument('[entry]', ENTRY)
      .option('-o, --out <file>', 'a .svg, .dot, .gv, .mmd, .mermaid or .md file (default: standard output)', notEmpty)
      .addOption(
        new Option('-f, --format <format>', 'default: by the name of the file, else dot').choices([
          'dot',
          'mermaid',
          'svg',
        ]),
      )
      .option('--from <id>', 'only this service and what it needs; may be repeated', collect),
    command('env', 'list the environment variables, never their values', '', '--check --env production')
      .argument('[entry]', ENTRY)
      .option('--check', 'exit 1 if any is missing or malformed')
      .option('--expand', 'expand ${NAME} and ${NAME:-default} in the .env files')
      .option(...JSON_OUTPUT),
    command('config', "print the extensions' merged options, with their sources", 'mailer', 'mailer --reference')
      .argument('[entry]', ENTRY)
      .argument('[alias]', 'one extension (default: all)')
      .option('-r, --reference', 'print every option with its default and its rules')
      .addOption(new Option(...JSON_OUTPUT).conflicts('reference')),
  ];
  const inManyEnvironments = [
    command(
      'schema',
      'write a schema of the config files, for editors',
      '--out config/services.schema.json --env dev --env prod',
    )
      .argument('[entry]', ENTRY)
      .requiredOption('-o, --out <file>', 'a .json, .xsd or .d.ts file', notEmpty),
    command('convert', 'rewrite a services file in another format', 'config/services.xml --out config/services.yaml')
      .argument('<file>', 'a YAML, XML, JSON, TypeScript or JavaScript services file')
      .requiredOption('-o, --out <file>', 'a .yaml, .xml, .ts or .js file', notEmpty)
      .option('--config <file>', 'where to find the extensions (default: kiln.config.*)', notEmpty),
  ];
  command('lsp', 'serve an editor over the Language Server Protocol', '--stdio')
    .argument('[entry]', ENTRY)
    .option('--stdio', 'talk over standard input and output, which is the only way')
    .option('-e, --env <name>', ENVIRONMENT, notEmpty)
    // Some editors add it. The server ends with its input.
    .addOption(new Option('--clientProcessId <pid>').hideHelp());
  command('init', 'set up the project in this folder, overwriting nothing', '');

  for (const each of inOneEnvironment)
    each
      .option('-e, --env <name>', ENVIRONMENT, notEmpty)
      .option('--expose-private', 'for tests: make public every service that can be wired');
  for (const each of inManyEnvironments) each.option('-e, --env <name>', `${ENVIRONMENT}; may be repeated`, collect);
  for (const each of [...inOneEnvironment, ...inManyEnvironments]) {
    each
      .option('--debug', 'turn kernel.debug on (default: on, except in production and prod)')
      .option('--no-debug', 'turn kernel.debug off')
      .option('--import-services', "run the services' modules (default: as the builder script says; else read them)")
      .option('--no-import-services', "read the services' source in place of running it");
  }
  for (const each of program.commands) each.option('-q, --quiet', 'show no progress');
  return program;
}

function notEmpty(value: string): string {
  if (value === '') throw new InvalidArgumentError('It cannot be empty.');
  return value;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, notEmpty(value)];
}
