import { requirePacked } from '../support/module-pack.js';

/** What the command of any copy of Kiln calls. */
export function main(): void {
  (requirePacked('cli/program.js') as typeof import('./program.js')).main();
}
