import { enterEditorMode } from '../support/editor-mode.js';
import { requirePacked } from '../support/module-pack.js';

/** What the command of any copy of Kiln calls. */
export function main(): void {
  // Before the pack is loaded, which would make the folder of its cache.
  if (process.argv[2] === 'lsp') enterEditorMode();
  (requirePacked('cli/program.js') as typeof import('./program.js')).main();
}
