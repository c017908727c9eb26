import path from 'node:path';
import { writeAtomically } from '../../cache/write-atomically.js';
import { ServiceGraph } from '../../compiler/graph/service-graph.js';
import { fail } from '../../support/fault.js';
import { toDot } from '../graph/dot.js';
import { toMermaid } from '../graph/mermaid.js';
import { pictureOf, type Picture } from '../graph/picture.js';
import { toSvg } from '../graph/svg.js';
import { visible } from '../graph/visible.js';
import { Inventory } from '../debug/inventory.js';
import { showStep } from '../progress.js';
import { compiledOf, CommandEntry, type CommandOptions } from '../project.js';
import { presentText, refuseOverwrite, refuseSource } from '../../builder/refuse-overwrite.js';
import { UsageError } from '../report.js';
import { count, stdout } from '../terminal.js';

type Format = 'dot' | 'mermaid' | 'svg';

const WRITERS: Record<Format, (picture: Picture) => string | Promise<string>> = {
  dot: toDot,
  mermaid: toMermaid,
  svg: toSvg,
};
const FORMATS: Partial<Record<string, Format>> = {
  '.dot': 'dot',
  '.gv': 'dot',
  '.mmd': 'mermaid',
  '.mermaid': 'mermaid',
  '.md': 'mermaid',
  '.svg': 'svg',
};
const DRAWING_ALONE = /^(?:```mermaid[^`]*```|digraph [^]*\}|<\?xml [^]*<\/svg>)?$/;

export async function run(
  options: CommandOptions & { out?: string; format?: Format; from?: string[] },
): Promise<number> {
  const { out } = options;
  const ending = out && path.extname(out).toLowerCase();
  const format = options.format ?? (ending === undefined ? 'dot' : FORMATS[ending]);
  if (!format)
    throw new UsageError(`Cannot draw to "${out}". Use a name that ends in .svg, .dot or .mmd, or give --format.`);

  const builder = await new CommandEntry(options).open();
  const compiled = await compiledOf(builder);
  if (out !== undefined) await refuseSource(builder, out);
  if (ending === '.md' && !DRAWING_ALONE.test(presentText(out!).trim()))
    refuseOverwrite(out!, 'holds more than a drawing');
  const inventory = new Inventory(builder, compiled);
  const roots = options.from?.flatMap((name) =>
    inventory
      .find(name)
      .map(
        ({ planned, removedBy = 'a pass' }) =>
          planned ?? fail('SERVICE_NOT_FOUND', `Service "${name}" was removed by ${removedBy}.`),
      ),
  );
  const services = roots ? [...ServiceGraph.reach(roots).keys()] : compiled.plan.services;

  showStep('Drawing');
  const text = await WRITERS[format](pictureOf(services, compiled.plan));
  if (out === undefined) stdout.write(text);
  else {
    writeAtomically(
      new Map([[out, ending === '.md' && format === 'mermaid' ? `\`\`\`mermaid\n${text}\`\`\`\n` : text]]),
    );
    stdout.line(`Wrote ${visible(out)}, with ${count(services.length, 'service')}.`);
  }
  return 0;
}
