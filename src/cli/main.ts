#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { exit, stderr, watchStreams } from './terminal.js';

watchStreams();
const program = new Command('kiln').exitOverride();
program
  .command('dump')
  .argument('[entry]')
  .requiredOption('--out <file>')
  .option('--env <name>')
  .action(async (entry: string | undefined, options: { out: string }) => {
    const { run } = require('./commands/dump.js') as typeof import('./commands/dump.js');
    await run({ ...options, entry });
  });
program.parseAsync().then(
  () => exit(0),
  (error: Error) => {
    if (error instanceof CommanderError) return exit(error.exitCode === 0 ? 0 : 2);
    stderr.line('code' in error ? error.message : error.stack);
    return exit(1);
  },
);
