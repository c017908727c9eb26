import { enterEditorMode } from '../../../support/editor-mode.js';
import { requirePacked } from '../../../support/module-pack.js';

enterEditorMode();
requirePacked('cli/lsp/build/script.js');
