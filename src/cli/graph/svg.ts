import type * as Viz from '@viz-js/viz' with { 'resolution-mode': 'import' };
import { fail, messageOf } from '../../support/fault.js';
import { toDot } from './dot.js';
import type { Picture } from './picture.js';

export async function toSvg(picture: Picture): Promise<string> {
  const viz = await (require('@viz-js/viz') as typeof Viz).instance();
  try {
    const svg = viz.renderString(toDot(picture), { format: 'svg' });
    return svg.replace(/ font-family="Helvetica[^"]*"/g, ' font-family="Helvetica, Arial, sans-serif"');
  } catch (error) {
    const hint = 'Draw a part of it with --from, or write DOT and lay it out with Graphviz.';
    return fail('GRAPH_FAILED', `The graph cannot be laid out: ${messageOf(error)}`, undefined, hint);
  }
}
