import { CodeActionKind, type CodeAction, type Range, type WorkspaceEdit } from 'vscode-languageserver';
import type { Shown } from '../diagnostics.js';
import { isBefore } from '../edit-log.js';
import type { Workspace } from '../workspace.js';
import { respellings } from './respellings.js';

export interface Fix {
  readonly title: string;
  readonly edit: WorkspaceEdit;
}

/** The fixes for the faults and warnings that touch a range. */
export function quickFixes(workspace: Workspace, file: string, range: Range): CodeAction[] {
  const touches = ({ diagnostic: { range: own } }: Shown): boolean =>
    !isBefore(own.end, range.start) && !isBefore(range.end, own.start);
  const shown = workspace.diagnostics.shown.get(workspace.documents.uriOf(file)) ?? [];
  return shown.filter(touches).flatMap((each) =>
    respellings(workspace, file, each).map((fix, at) => ({
      ...fix,
      kind: CodeActionKind.QuickFix,
      diagnostics: [each.diagnostic],
      isPreferred: at === 0,
    })),
  );
}
