import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { times } from '../graphs.js';
import { cpuMeter, HAS_PROCESS_TABLE } from '../process-tree.js';
import { kilnCommand } from '../processes.js';
import { cpuAtRest, PATIENCE, save, withWatcher } from './rebuilding.js';
import { median } from './timing.js';

const SOURCE = 'src/feature0/part24.ts';
const YAML = 'services.yaml';
const LATER_REQUESTS = 20;
/** The server starts to look for its slow warnings only after a pause, which is shorter than this. */
const QUIET = 600;

/** Each makes one fault, whose message has the word. */
const MISTAKES = {
  source: { file: SOURCE, make: (text, word) => text.replace(') {}', `, ${word}: number) {}`) },
  yaml: { file: YAML, make: (text, word) => `${text}  extra: { alias: ${word}, public: true }\n` },
};

/** Calls `work` as an editor that has both files open, with `kiln lsp` running. */
async function withServer(dir, work) {
  const child = spawn(process.execPath, [kilnCommand(), 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const uriOf = (file) => pathToFileURL(path.join(dir, file)).href;
  const texts = new Map([SOURCE, YAML].map((file) => [file, fs.readFileSync(path.join(dir, file), 'utf8')]));
  const published = [];
  let version = 0;
  connection.onNotification('textDocument/publishDiagnostics', (sent) => void published.push(sent));
  // Otherwise a request to a server that has crashed would wait for ever.
  connection.onClose(() => connection.dispose());
  connection.listen();

  /** Gives the time until the file's one error has the word. With no word, until the file has no error. */
  async function type(file, text, word) {
    const isDue = ({ uri, diagnostics }) => {
      const errors = diagnostics.filter(({ severity }) => severity === 1);
      return uri === uriOf(file) && (word ? errors.length === 1 && errors[0].message.includes(word) : !errors.length);
    };
    texts.set(file, text);
    published.length = 0;
    const startedAt = performance.now();
    const textDocument = { uri: uriOf(file), version: ++version };
    await connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
    while (!published.some(isDue)) {
      const isWaiting = child.exitCode === null && performance.now() - startedAt < PATIENCE;
      assert.ok(isWaiting, `The server did not show the edit of ${file}. It sent:\n${JSON.stringify(published)}`);
      await sleep(2);
    }
    return performance.now() - startedAt;
  }

  /** Asks about the place just after some text. */
  async function ask(method, file, after) {
    const text = texts.get(file);
    const lines = text.slice(0, text.indexOf(after) + after.length).split('\n');
    const position = { line: lines.length - 1, character: lines.at(-1).length };
    const startedAt = performance.now();
    const params = { textDocument: { uri: uriOf(file) }, position };
    const answer = await connection.sendRequest(`textDocument/${method}`, params);
    return { time: performance.now() - startedAt, answer };
  }

  try {
    const start = { processId: null, rootUri: uriOf('.'), capabilities: {}, initializationOptions: { entry: YAML } };
    await connection.sendRequest('initialize', start);
    await connection.sendNotification('initialized', {});
    for (const [file, text] of texts) {
      const textDocument = { uri: uriOf(file), languageId: '', version, text };
      await connection.sendNotification('textDocument/didOpen', { textDocument });
    }
    // It is answered once the first build has ended.
    await ask('hover', YAML, '');
    return await work({ pid: child.pid, texts, published, type, ask });
  } finally {
    child.kill();
    await exited;
  }
}

/** Times faults in the editor and under the watcher, and then hover and completion. */
export function edit({ dir, watchedDir, edits }) {
  return withWatcher({ dir: watchedDir }, (watcher) =>
    withServer(dir, async (editor) => {
      const meters = HAS_PROCESS_TABLE ? [watcher, editor].map(({ pid }) => cpuMeter(pid)) : [];
      const rest = async () => {
        await sleep(QUIET);
        await cpuAtRest(() => meters.reduce((sum, meter) => sum + meter(), 0));
      };
      const faults = await timeFaults(editor, watcher, { watchedDir, edits, rest });
      return { ...faults, ...(await timeAnswers(editor, rest)) };
    }),
  );
}

async function timeFaults(editor, watcher, { watchedDir, edits, rest }) {
  const figures = {};
  for (const [name, { file, make }] of Object.entries(MISTAKES)) {
    const sound = editor.texts.get(file);
    const [inEditor, inWatcher] = [[], []];
    for (const word of times(edits, (index) => `missing${index}`)) {
      await rest();
      inEditor.push(await editor.type(file, make(sound, word), word));
      await rest();
      inWatcher.push(await watcher.faultAfter(() => save(watchedDir, file, make(sound, word)), word));
      await editor.type(file, sound);
      await watcher.reportAfter(() => save(watchedDir, file, sound), false);
    }
    figures[`${name}Editor`] = median(inEditor);
    figures[`${name}Watcher`] = median(inWatcher);
  }
  return figures;
}

/** While an open file has a fault, every build sends that fault again. So silence shows that there was no build. */
async function timeAnswers({ texts, published, type, ask }, rest) {
  await type(YAML, MISTAKES.yaml.make(texts.get(YAML), 'missing'), 'missing');
  await rest();
  published.length = 0;
  const figures = {};
  for (const [method, file, after, wanted] of [
    ['hover', SOURCE, 'constructor(readonly ', /gets.*Core4/],
    ['completion', YAML, 'extra: { alias: ', /"Feature1Part24"/],
  ]) {
    const clocks = [];
    while (clocks.length <= LATER_REQUESTS) {
      const { time, answer } = await ask(method, file, after);
      assert.match(JSON.stringify(answer), wanted);
      clocks.push(time);
    }
    figures[`${method}First`] = clocks[0];
    figures[`${method}Later`] = median(clocks.slice(1));
  }
  await rest();
  assert.deepEqual(published, [], 'A hover or a completion caused a build.');
  // This fails unless a build that finds nothing new does break the silence.
  await type(YAML, `${texts.get(YAML)}\n`, 'missing');
  return figures;
}
