import { CodeActionKind, type CodeAction, type Range, type WorkspaceEdit } from 'vscode-languageserver';
import { configEdits } from '../../../formats/editing/edit-config.js';
import type { Shown } from '../diagnostics.js';
import { isBefore } from '../edit-log.js';
import type { Workspace } from '../workspace.js';
import { editOf } from './rename.js';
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
    [...respellings(workspace, file, each), ...configLines(workspace, each)].map((fix, at) => ({
      ...fix,
      kind: CodeActionKind.QuickFix,
      diagnostics: [each.diagnostic],
      isPreferred: at === 0,
    })),
  );
}

function configLines(workspace: Workspace, { fixes, since }: Shown): Fix[] {
  const { documents } = workspace;
  return fixes.flatMap(({ title, additions }) => {
    const files = [...new Set(additions.map(({ file }) => file))].map((named) => {
      const file = documents.fileOf(documents.uriOf(named))!;
      const current = additions
        .filter((each) => each.file === named)
        .map((each) => {
          const start = documents.locate(each, since)?.range.start;
          return start && { ...each, file, line: start.line + 1, column: start.character + 1 };
        });
      const edits = current.every((each) => each !== undefined)
        ? configEdits(file, documents.get(file).getText(), current)
        : undefined;
      return edits?.map(({ start, end, text }) => ({ file, span: { start, end, text: '' }, text }));
    });
    return files.every((each) => each !== undefined) ? { title, edit: editOf(workspace, files.flat()) } : [];
  });
}
