import path from 'node:path';
import { Project, type ProjectOptions } from '../project.js';
import { stdout } from '../terminal.js';

export async function run(options: ProjectOptions & { out: string }): Promise<number> {
  await (await new Project(options).open()).dump(path.resolve(options.out));
  stdout.line(`Wrote ${options.out}`);
  return 0;
}
