#!/usr/bin/env node
import { Command } from 'commander';
import { ContainerBuilder, KilnError } from '../index.js';

const program = new Command('kiln');
program
  .command('dump')
  .argument('<entry>')
  .requiredOption('--out <file>')
  .action(async (entry: string, options: { out: string }) => {
    const builder = new ContainerBuilder({ environment: process.env.NODE_ENV ?? 'development' });
    await builder.load(entry);
    await builder.dump(options.out);
  });
program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof KilnError ? error.message : error);
  process.exitCode = 1;
});
