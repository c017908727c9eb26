import fs from 'node:fs';
import path from 'node:path';
import { run } from '../support/packed.js';
import { typeErrors } from './check-types.js';
import { installsForReal, stepsOf, type Step } from './page.js';
import { CHECKS, Snippets } from './snippets.js';
import { emptyFolder, readyProject, type Workspace } from './workspace.js';

/** Whether these appear depends on how busy the machine is. */
const PROGRESS = /^[A-Z][a-z ]+\.\.\. \d+ s\n/gm;

/** Follows a page as a reader would, and throws at the first thing that is not as it says. */
export function runPage(markdown: string): void {
  const steps = stepsOf(markdown);
  if (steps.every((step) => step.kind === 'fragment')) return;
  const reader = new Reader(installsForReal(markdown) ? emptyFolder() : readyProject());
  for (const [position, step] of steps.entries()) reader.take(step, steps[position + 1]);
  reader.finish();
}

class Reader {
  #cwd: string;
  readonly #env: Record<string, string>;
  readonly #snippets = new Snippets();
  /** Scripts in a row share one process. */
  readonly #queued: string[] = [];
  /** The line of each file block that nothing has read yet. */
  readonly #unread = new Map<string, number>();
  readonly #unchecked = new Set<string>();

  constructor({ dir, env }: Workspace) {
    this.#cwd = dir;
    this.#env = { ...env, LAST_FOLDER: path.join(dir, '.last-folder') };
  }

  take(step: Step, next: Step | undefined): void {
    switch (step.kind) {
      case 'file':
        return this.#file(step);
      case 'command':
        this.#runQueued();
        return this.#command(step);
      case 'services':
        return this.#queue(this.#snippets.services(step, next?.kind === 'script'));
      case 'script':
        return this.#queue(this.#snippets.script(step));
      case 'fragment':
        return;
    }
  }

  finish(): void {
    this.#runQueued();
    for (const file of this.#unread.keys()) this.#assertRead(file);
    this.#checkTypes();
  }

  #file({ name, text, line }: Step & { kind: 'file' }): void {
    this.#runQueued();
    const file = path.join(this.#cwd, name);
    this.#assertRead(file);
    if (this.#unchecked.has(file)) this.#checkTypes();
    this.#write(name, text);
    this.#unread.set(file, line);
    if (name === 'app.ts') this.#snippets.app = text;
  }

  #write(name: string, text: string): void {
    const file = path.join(this.#cwd, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
    if (/\.[cm]?ts$/.test(name)) this.#unchecked.add(file);
  }

  #queue(files: Record<string, string>): void {
    for (const [name, text] of Object.entries(files)) this.#write(name, text);
    this.#queued.push(Object.keys(files)[0]!);
  }

  #runQueued(): void {
    if (this.#queued.length === 0) return;
    const names = this.#queued.splice(0);
    this.#write('checks.ts', CHECKS);
    this.#write('scripts.mjs', names.map((name) => `console.log('${name}'); await import('./${name}');`).join('\n'));
    const { status, shown } = this.#shell('tsx scripts.mjs');
    if (status !== 0) throw new Error(`The last of these blocks failed:\n${shown}`);
  }

  #command({ line, text, fails, output }: Step & { kind: 'command' }): void {
    if (/\bnpm (?:install|i|add)\b.* kiln-di(?:@\S+)?\s/.test(text))
      throw new Error(`The command at line ${line} would not install this checkout. Name the tarball.`);
    const { status, shown } = this.#shell(text);
    if ((status !== 0) !== fails) throw new Error(`The command at line ${line} exited with ${status}:\n${shown}`);
    if (output !== undefined && !patternOf(output).test(shown.trim()))
      throw new Error(`The command at line ${line} printed something else:\n${shown}`);
  }

  /** Access times tell which files it read. Where the file system keeps none, every file counts as read. */
  #shell(script: string) {
    const probe = this.#env.LAST_FOLDER!;
    const forgetAccess = (file: string) => fs.utimesSync(file, 0, fs.statSync(file).mtime);
    const wasRead = (file: string) => fs.statSync(file, { throwIfNoEntry: false })?.atimeMs !== 0;
    fs.writeFileSync(probe, this.#cwd);
    for (const file of [probe, ...this.#unread.keys()]) forgetAccess(file);
    const { status, stdout, stderr } = run('sh', ['-ec', `${script}\npwd > "$LAST_FOLDER"`], this.#cwd, this.#env);
    this.#cwd = fs.readFileSync(probe, 'utf8').trim();
    for (const file of this.#unread.keys()) if (wasRead(file) || !wasRead(probe)) this.#unread.delete(file);
    return { status, shown: stdout + stderr.replace(PROGRESS, '') };
  }

  #assertRead(file: string): void {
    if (this.#unread.has(file)) throw new Error(`Nothing reads the file at line ${this.#unread.get(file)}.`);
  }

  #checkTypes(): void {
    const errors = typeErrors([...this.#unchecked].filter((file) => fs.existsSync(file)));
    this.#unchecked.clear();
    if (errors) throw new Error(errors);
  }
}

function patternOf(output: string): RegExp {
  const parts = output.trim().split('...');
  return new RegExp(`^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('[^]*')}$`);
}
