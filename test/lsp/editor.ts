import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { BIN, until } from '../support/cli.js';
import { project } from '../support/project.js';

const running: (() => void)[] = [];
afterAll(() => running.forEach((stop) => stop()));

const BASICS = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "nodenext", "target": "es2022", "types": [] } }',
};

/**
 * An editor with `kiln lsp` running in a new project. A place is a file and some of its text, in which `|` marks the
 * position.
 */
export async function editorFor(files: Record<string, string | Uint8Array>, options: any = {}) {
  const { root: rootOf = (dir: string) => dir, env, ...initializationOptions } = options;
  const dir: string = rootOf(project({ ...BASICS, ...files }));
  if (!Object.keys(files).some((name) => name.startsWith('kiln.config.')) && !('entry' in options))
    initializationOptions.entry = Object.keys(files).find((name) => /(?:^|\/)services\./.test(name));
  const inherited = Object.entries(process.env).filter(([name]) => !/^(JEST_|NODE_ENV$)/.test(name));
  const child = spawn(process.execPath, [BIN, 'lsp', '--stdio'], {
    cwd: dir,
    env: { ...Object.fromEntries(inherited), ...env },
  });
  running.push(() => child.kill());
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const log = { received: '', errors: '', messages: [] as string[] };
  child.stdout.on('data', (bytes) => (log.received += bytes));
  child.stderr.on('data', (bytes) => (log.errors += bytes));
  const exited = new Promise((resolve) => child.on('close', resolve));

  const uriOf = (file: string) => pathToFileURL(path.join(dir, file)).href;
  const nameOf = (uri: string) => path.relative(dir, fileURLToPath(uri)).replaceAll(path.sep, '/');
  const open = new Map<string, string>();
  const textOf = (file: string) =>
    open.get(file) ?? fs.readFileSync(path.join(dir, file), 'utf8').replace(/^\uFEFF/, '');
  const documentOf = (file: string) => TextDocument.create(uriOf(file), '', 0, textOf(file));
  const diagnostics = new Map<string, any[]>();
  connection.onNotification(
    'textDocument/publishDiagnostics',
    (sent: any) => void diagnostics.set(nameOf(sent.uri), sent.diagnostics),
  );
  connection.onNotification('window/showMessage', ({ message }: any) => void log.messages.push(message));
  connection.onNotification('window/logMessage', ({ message }: any) => void (log.errors += message));
  connection.listen();
  const request = (method: string, params?: object): Promise<any> => connection.sendRequest(method, params);
  await request('initialize', {
    processId: null,
    rootUri: pathToFileURL(dir).href,
    capabilities: {},
    initializationOptions,
  });
  await connection.sendNotification('initialized', {});

  let version = 0;
  function type(file: string, text: string) {
    const textDocument = { uri: uriOf(file), version: ++version };
    void (open.has(file)
      ? connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] })
      : connection.sendNotification('textDocument/didOpen', {
          textDocument: { ...textDocument, languageId: '', text },
        }));
    open.set(file, text);
  }
  function offsetOf(file: string, part: string) {
    const at = textOf(file).indexOf(part.replace('|', ''));
    if (at < 0) throw new Error(`${file} does not have "${part}".`);
    return at + Math.max(0, part.indexOf('|'));
  }
  const ask = (method: string, file: string, place: string, more = {}) =>
    request(`textDocument/${method}`, {
      textDocument: { uri: uriOf(file) },
      position: documentOf(file).positionAt(offsetOf(file, place)),
      ...more,
    });
  /** `file:line text`. */
  const show = ({ uri, range }: any) =>
    `${nameOf(uri)}:${range.start.line + 1} ${documentOf(nameOf(uri)).getText(range)}`.trim();
  const shown = () =>
    [...diagnostics]
      .flatMap(([file, all]) => all.map(({ code, range }) => `${code} ${show({ uri: uriOf(file), range })}`))
      .sort();
  /** Types it, and gives the new text of each file. */
  function apply(edit: any) {
    const edited = Object.entries<any>(edit.changes).map(
      ([uri, edits]) => [nameOf(uri), TextDocument.applyEdits(documentOf(nameOf(uri)), edits)] as const,
    );
    for (const [file, text] of edited) type(file, text);
    return Object.fromEntries(edited);
  }
  async function completions(file: string, marked: string): Promise<any[]> {
    type(file, marked.replace('|', ''));
    const position = documentOf(file).positionAt(marked.indexOf('|'));
    return (await request('textDocument/completion', { textDocument: { uri: uriOf(file) }, position })) ?? [];
  }

  return {
    ...{ dir, log, child, exited, connection, request, ask, uriOf, textOf, type, apply, shown, diagnostics },
    replace(file: string, old: string, text: string) {
      const at = offsetOf(file, old);
      type(file, textOf(file).slice(0, at) + text + textOf(file).slice(at + old.length));
    },
    close(file: string) {
      open.delete(file);
      void connection.sendNotification('textDocument/didClose', { textDocument: { uri: uriOf(file) } });
    },
    /** Waits until the diagnostics are just these. */
    async shows(...wanted: string[]) {
      // It is answered once all that was typed has been built.
      await request('textDocument/prepareRename', {
        textDocument: { uri: 'untitled:1' },
        position: { line: 0, character: 0 },
      });
      const same = () => JSON.stringify(shown()) === JSON.stringify([...wanted].sort());
      await until(
        same,
        () =>
          `${JSON.stringify([...diagnostics].filter(([, all]) => all.length > 0))}\n${shown().join('\n')}\n${log.errors}`,
      );
    },
    hover: async (file: string, place: string): Promise<string | undefined> =>
      (await ask('hover', file, place))?.contents.value.replace(/\]\(file:[^)]*\)/g, ']'),
    definition: async (file: string, place: string) => ((await ask('definition', file, place)) ?? []).map(show),
    references: async (file: string, place: string) =>
      ((await ask('references', file, place, { context: { includeDeclaration: true } })) ?? []).map(show).sort(),
    /** Types the whole text, and gives the labels on offer at its `|`. */
    offers: async (file: string, marked: string) => (await completions(file, marked)).map(({ label }) => label),
    /** As `offers`, and gives the text once one is accepted. */
    async accepting(label: string, file: string, marked: string) {
      const item = (await completions(file, marked)).find((each) => each.label === label);
      return item && TextDocument.applyEdits(documentOf(file), [item.textEdit]);
    },
    rename: async (file: string, place: string, newName: string) =>
      apply(await ask('rename', file, place, { newName })),
    move: async (from: string, to: string) =>
      apply(await request('workspace/willRenameFiles', { files: [{ oldUri: uriOf(from), newUri: uriOf(to) }] })),
    async fixes(file: string): Promise<any[]> {
      const range = { start: { line: 0, character: 0 }, end: documentOf(file).positionAt(Infinity) };
      return request('textDocument/codeAction', {
        textDocument: { uri: uriOf(file) },
        range,
        context: { diagnostics: [] },
      });
    },
  };
}

export type Editor = Awaited<ReturnType<typeof editorFor>>;
