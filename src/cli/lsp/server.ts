import path from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  CodeActionKind,
  MessageType,
  ResponseError,
  ShowMessageNotification,
  TextDocumentSyncKind,
  type Connection,
  type InitializeParams,
  type ServerCapabilities,
} from 'vscode-languageserver';
import type { EntryOptions } from '../../builder/entry-options.js';
import { isBuildError } from '../../builder/faults-of.js';
import { Documents } from './documents.js';
import { completionsAt } from './features/completion.js';
import { definitionAt } from './features/definition.js';
import { hoverAt } from './features/hover.js';
import { followMoves } from './features/move-files.js';
import { quickFixes } from './features/quick-fixes.js';
import { referencesAt } from './features/references.js';
import { prepareRename, rename } from './features/rename.js';
import { Workspace } from './workspace.js';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  completionProvider: { triggerCharacters: [...'@%$#/.:(!\'"'] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { fileOperations: { willRename: { filters: [{ scheme: 'file', pattern: { glob: '**/*' } }] } } },
};

const WAYS_TO_AN_ENTRY = new Map([
  ['NO_ENTRY', 'Run "kiln init", or set "entry" to a services file in the editor.'],
  ['FILE_NOT_FOUND', 'Correct "entry" in the editor.'],
]);

/** Answers an editor over a connection. Gives the function that stops its builds. */
export function serve(connection: Connection, given: EntryOptions): () => void {
  let workspace: Workspace | undefined;
  connection.onInitialize((params) => {
    const root = rootOf(params);
    const { entry, environment } = Object(params.initializationOptions) as Record<string, unknown>;
    const request = { entry: textOr(entry, given.entry), env: textOr(environment, given.env) };
    // The entry is looked for, and a config file runs, as for a command in that folder.
    process.chdir(root);
    connection.onInitialized(() => answer(connection, (workspace = open(connection, root, request))));
    return { capabilities: CAPABILITIES, serverInfo: { name: 'kiln' } };
  });
  connection.onShutdown(() => workspace?.close());
  connection.listen();
  return () => workspace?.close();
}

function rootOf({ workspaceFolders, rootUri, rootPath }: InitializeParams): string {
  const uri = workspaceFolders?.[0]?.uri ?? rootUri;
  return path.resolve(uri?.startsWith('file:') ? fileURLToPath(uri) : (rootPath ?? '.'));
}

function textOr(value: unknown, fallback: string | undefined): string | undefined {
  return typeof value === 'string' && value !== '' ? value : fallback;
}

function open(connection: Connection, root: string, request: EntryOptions): Workspace {
  const told = new Set<string>();
  const warn = (text: string): void => {
    const message = `Kiln (${path.basename(root)}): ${text}`;
    void connection.sendNotification(ShowMessageNotification.method, { type: MessageType.Warning, message });
  };
  return new Workspace(new Documents(root), request, {
    publish: (uri, diagnostics) => void connection.sendDiagnostics({ uri, diagnostics }),
    warn,
    tell({ code, message, hint = '' }) {
      if (!told.has(message)) warn(`${message} ${WAYS_TO_AN_ENTRY.get(code) ?? hint}`.trim());
      told.add(message);
    },
  });
}

function answer(connection: Connection, workspace: Workspace): void {
  const { documents } = workspace;
  const edited = (uri: string, edit: (file: string) => void): void => {
    const file = documents.fileOf(uri);
    if (file === undefined) return;
    edit(file);
    workspace.noteEdit(file);
  };
  connection.onDidOpenTextDocument(({ textDocument: { uri, text } }) =>
    edited(uri, (file) => documents.open(file, uri, text)),
  );
  connection.onDidChangeTextDocument(({ textDocument: { uri }, contentChanges }) =>
    edited(uri, (file) => documents.change(file, contentChanges)),
  );
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => edited(uri, (file) => documents.close(file)));

  /** No answer is better than an error for each key that is typed. Only a refusal reaches the user. */
  const attempt = async <Answer>(work: () => Answer | undefined, after = workspace.ready): Promise<Answer | null> => {
    await after;
    try {
      return work() ?? null;
    } catch (error) {
      if (error instanceof ResponseError) throw error;
      if (!isBuildError(error)) connection.console.error(String((error as Error | undefined)?.stack ?? error));
      return null;
    }
  };
  const about =
    <Params extends { textDocument: { uri: string } }, Answer>(
      work: (file: string, params: Params) => Answer | undefined,
      isExact = false,
    ) =>
    (params: Params): Promise<Answer | null> => {
      const file = documents.fileOf(params.textDocument.uri);
      return attempt(
        () => (file === undefined ? undefined : work(file, params)),
        isExact ? workspace.settle() : undefined,
      );
    };
  connection.onHover(about((file, { position }) => hoverAt(workspace, file, position)));
  connection.onDefinition(about((file, { position }) => definitionAt(workspace, file, position)));
  connection.onCompletion(about((file, { position }) => completionsAt(workspace, file, position)));
  connection.onCodeAction(about((file, { range }) => quickFixes(workspace, file, range)));
  connection.onReferences(
    about((file, { position, context }) => referencesAt(workspace, file, position, context.includeDeclaration)),
  );
  connection.onPrepareRename(about((file, { position }) => prepareRename(workspace, file, position), true));
  connection.onRenameRequest(about((file, { position, newName }) => rename(workspace, file, position, newName), true));
  connection.workspace.onWillRenameFiles(({ files }) => {
    const moves = files.map(({ oldUri, newUri }) => ({
      from: documents.fileOf(oldUri)!,
      to: documents.fileOf(newUri)!,
    }));
    return attempt(() =>
      followMoves(
        workspace,
        moves.filter(({ from, to }) => from && to),
      ),
    );
  });
}
