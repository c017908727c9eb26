import type { EdgeKind } from '../../compiler/plan.js';
import { ARROW_MEANINGS, COLOURS, INK, type Node, type Picture } from './picture.js';

/** One of the few whose widths Graphviz knows without having the font. */
const FONT = 'fontname="Helvetica"';
const ARROWS: Record<EdgeKind, { readonly attributes: string; readonly sample: string }> = {
  construct: { attributes: '', sample: '——►' },
  setUp: { attributes: ' [arrowhead=empty]', sample: '——▷' },
  lazy: { attributes: ' [style=dashed]', sample: '- - ►' },
};

export function toDot(picture: Picture): string {
  const names = namesOf(picture.nodes);
  return [
    'digraph services {',
    `  graph [rankdir=LR, bgcolor="white", pad=0.3, nodesep=0.28, ranksep=0.8, ${FONT}, fontsize=10, fontcolor="${INK.faint}"];`,
    `  node [shape=box, style="rounded,filled", margin="0.2,0.07", height=0.4, ${FONT}, fontsize=12, fontcolor="${INK.text}"];`,
    `  edge [color="${INK.arrow}", arrowsize=0.8];`,
    ...picture.nodes.map((node, position) => `  ${names[position]} [${attributesOf(node)}];`),
    ...picture.arrows.map(
      ({ from, to, kind, label }) =>
        `  ${names[from]} -> ${names[to]}${ARROWS[kind].attributes}${labelAttributes(label)};`,
    ),
    ...(picture.nodes.length > 0 ? [`  label=<${legendOf(picture)}>;`] : []),
    '}',
    '',
  ].join('\n');
}

/** A node goes by its id where that is plain and its own, so that the text can be read and searched. */
function namesOf(nodes: readonly Node[]): string[] {
  const taken = new Set<string>();
  return nodes.map(({ title }, position) => {
    const name = /^\w+(?:[.-]\w+)*$/.test(title) && !taken.has(title) ? title : `service ${position}`;
    taken.add(name);
    return `"${name}"`;
  });
}

function labelAttributes(label: string | undefined): string {
  return label ? ` [label=<${escape(label)}>, ${FONT}, fontsize=9, fontcolor="${INK.badge}"]` : '';
}

function attributesOf({ title, detail, conditions, badges, lifetime, public: isPublic }: Node): string {
  const { fill, line } = COLOURS[lifetime];
  const rows = [
    escape(title),
    detail !== undefined && `<font point-size="9" color="${INK.faint}">${escape(detail)}</font>`,
    ...conditions.map((condition) => `<font point-size="9" color="${INK.badge}">${escape(condition)}</font>`),
    badges.length > 0 && `<font point-size="9" color="${INK.badge}">${badges.join(', ')}</font>`,
  ].flatMap((row) => (row ? `<tr><td>${row}</td></tr>` : []));
  const label = `<table border="0" cellspacing="0" cellpadding="1">${rows.join('')}</table>`;
  return `class="${lifetime}", fillcolor="${fill}", color="${line}", penwidth=${isPublic ? 2.5 : 1}, label=<${label}>`;
}

function legendOf({ legend }: Picture): string {
  const box = (text: string, border: number, line: string, fill: string): string =>
    `<td border="${border}" color="${line}" bgcolor="${fill}" style="rounded" width="64">${text}</td>`;
  const boxes = [
    ...legend.lifetimes.map((lifetime) => box(lifetime, 1, COLOURS[lifetime].line, COLOURS[lifetime].fill)),
    ...(legend.hasPublic ? [box('public', 2, INK.faint, 'white')] : []),
  ];
  const note = (sign: string, meaning: string): string =>
    `<td width="34" align="right">${sign}</td><td width="${meaning.length * 6 + 8}" align="left">${meaning}</td>`;
  const notes = [
    ...legend.arrows.map((kind) => note(ARROWS[kind].sample, ARROW_MEANINGS[kind])),
    ...(legend.hasAsync ? [note(`<font color="${INK.badge}">async</font>`, 'awaited')] : []),
  ];
  const row = (cells: readonly string[], padding: number): string =>
    `<tr><td><table border="0" cellspacing="5" cellpadding="${padding}"><tr>${cells.join('')}</tr></table></td></tr>`;
  const rows = [row(boxes, 4), ...(notes.length > 0 ? [row(notes, 0)] : [])];
  return `<table border="0" cellspacing="0" cellpadding="0"><tr><td height="16"></td></tr>${rows.join('')}</table>`;
}

/** Graphviz reads `\N` and the like even inside an HTML label, and drops text that is only spaces. */
function escape(text: string): string {
  if (/^ +$/.test(text)) return '&#160;'.repeat(text.length);
  return text.replaceAll('\\', '\\\\').replace(/[&<>"'[\]]/g, (character) => `&#${character.charCodeAt(0)};`);
}
