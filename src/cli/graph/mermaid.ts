import type { EdgeKind } from '../../compiler/plan.js';
import { ARROW_MEANINGS, COLOURS, INK, type Node, type Picture } from './picture.js';

const ARROWS: Record<EdgeKind, string> = { construct: '-->', setUp: '--o', lazy: '-.->' };
/** Each starts a formula, a line break, an icon or an escape of Mermaid's own, unless an element comes after it. */
const READ_AFTER_DECODING = '$\\:ﬂ¶';

export function toMermaid({ nodes, arrows, legend }: Picture): string {
  const key = [
    ...legend.lifetimes.map((lifetime) => `key_${lifetime}("${lifetime}"):::${lifetime}`),
    ...(legend.hasPublic ? ['key_public("public"):::key'] : []),
    ...legend.arrows.map(
      (kind) => `key_${kind}_from("a"):::key ${ARROWS[kind]}|${ARROW_MEANINGS[kind]}| key_${kind}_to("b"):::key`,
    ),
  ];
  const exposed = nodes.flatMap((node, position) => (node.public ? `s${position}` : []));
  const lines = [
    ...nodes.map((node, position) => `s${position}("${labelOf(node)}"):::${node.lifetime}`),
    ...arrows.map(
      ({ from, to, kind, label }) => `s${from} ${ARROWS[kind]}${label ? `|"${escape(label)}"|` : ''} s${to}`,
    ),
    ...(key.length > 0
      ? [
          'subgraph legend ["Legend"]',
          '  direction LR',
          ...key.map((line) => `  ${line}`),
          'end',
          'style legend fill:none,stroke:#ccc',
        ]
      : []),
    ...legend.lifetimes.map(
      (lifetime) =>
        `classDef ${lifetime} fill:${COLOURS[lifetime].fill},stroke:${COLOURS[lifetime].line},color:${INK.text}`,
    ),
    `classDef key fill:#fff,stroke:${INK.faint},color:${INK.text}`,
    ...(legend.hasPublic
      ? ['classDef public stroke-width:3px', `class ${[...exposed, 'key_public'].join(',')} public`]
      : []),
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function labelOf({ title, detail, conditions, badges }: Node): string {
  const rows = [
    escape(title),
    detail !== undefined && `<small>${escape(detail)}</small>`,
    ...conditions.map((condition) => `<small>${escape(condition)}</small>`),
    badges.length > 0 && `<small><b>${badges.join(', ')}</b></small>`,
  ];
  return rows.filter(Boolean).join('<br>');
}

/**
 * A label is read as Mermaid, then as Markdown, then as HTML. So only letters and digits are left as they are, and a
 * dot, dash or underscore between two of them, short of making a link.
 */
function escape(text: string): string {
  return text.replace(/(?<=[\p{L}\d])(?<!www)([._-])(?=[\p{L}\d])|[^\p{L}\d]|ﬂ/giu, (character, kept?: string) => {
    return kept ?? `#${character.codePointAt(0)};${READ_AFTER_DECODING.includes(character) ? '<span></span>' : ''}`;
  });
}
