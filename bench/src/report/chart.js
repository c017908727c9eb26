import { CONTENDERS } from '../contenders/index.js';
import { CONTESTS, SCENARIOS } from '../scenarios/index.js';
import { excuseOf, formatRatio, formatTime } from './figures.js';

const COLUMNS = 2;
const MARGIN = 20;
const HEADER = 64;
const ROW = 19;
const PANEL = { width: 460, labels: 170, plot: 220, top: 28, bottom: 40 };
const COLOURS = { kiln: '#d9480f', peer: '#748094', grid: '#dee2e6', text: '#212529', faint: '#666d75' };

/** One panel a scenario, of times as ratios to hand-written code. `undefined` when there is none to draw. */
export function renderChart({ scenarios, sizes }) {
  const panels = CONTESTS.filter((name) => scenarios[name]?.hand?.time)
    .map((name) => panelOf(SCENARIOS[name].title(sizes), scenarios[name]))
    .filter(({ rows }) => rows.length > 0);
  if (panels.length === 0) return undefined;

  const ratios = panels.flatMap(({ rows }) => rows.flatMap(({ ratio }) => ratio ?? []));
  const lowest = Math.floor(Math.log10(Math.min(0.5, ...ratios)));
  const highest = Math.ceil(Math.log10(Math.max(2, ...ratios)));
  const x = (ratio) => Math.round(PANEL.labels + ((Math.log10(ratio) - lowest) / (highest - lowest)) * PANEL.plot);
  const ticks = Array.from({ length: highest - lowest + 1 }, (_, step) => 10 ** (lowest + step));

  const panelHeight = PANEL.top + Math.max(...panels.map(({ rows }) => rows.length)) * ROW + PANEL.bottom;
  const width = 2 * MARGIN + COLUMNS * PANEL.width;
  const height = HEADER + Math.ceil(panels.length / COLUMNS) * panelHeight;
  const title = 'Time as a multiple of hand-written code';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(MARGIN, 28, title, COLOURS.text, 'font-size="17" font-weight="bold"'),
    text(
      MARGIN,
      46,
      'Further left is faster. The scale is logarithmic, and the dark line is hand-written code. Under 25% is a tie.',
      COLOURS.faint,
    ),
    ...panels.flatMap((panel, index) => [
      `<g transform="translate(${MARGIN + (index % COLUMNS) * PANEL.width} ${HEADER + Math.floor(index / COLUMNS) * panelHeight})">`,
      ...drawPanel(panel, x, ticks),
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n');
}

function panelOf(title, { hand, ...entries }) {
  const rows = Object.entries(entries).map(([contender, entry]) => ({
    contender,
    excuse: excuseOf(entry),
    ratio: entry.time && entry.time / hand.time,
  }));
  rows.sort((a, b) => (a.ratio ?? Number.MAX_VALUE) - (b.ratio ?? Number.MAX_VALUE));
  return { title: `${title} (1x = ${formatTime(hand.time)})`, rows };
}

function drawPanel({ title, rows }, x, ticks) {
  const bottom = PANEL.top + rows.length * ROW;
  const grid = ticks.flatMap((tick) => [
    `<rect x="${x(tick)}" y="${PANEL.top - 4}" width="1" height="${rows.length * ROW + 4}" fill="${tick === 1 ? COLOURS.text : COLOURS.grid}"/>`,
    text(
      x(tick),
      bottom + 13,
      tick >= 1000 ? `${tick / 1000}k` : String(tick),
      COLOURS.faint,
      'text-anchor="middle" font-size="10"',
    ),
  ]);
  const marks = rows.flatMap(({ contender, ratio, excuse }, index) => {
    const y = PANEL.top + index * ROW;
    const isKiln = contender.startsWith('kiln');
    const [ink, weight] = isKiln ? [COLOURS.kiln, 'font-weight="bold"'] : [COLOURS.text, ''];
    const label = text(
      PANEL.labels - 8,
      y + 11,
      CONTENDERS[contender].label.replaceAll('`', ''),
      ink,
      `text-anchor="end" ${weight}`,
    );
    if (excuse) return [label, text(x(1) + 6, y + 11, excuse, COLOURS.faint, 'font-style="italic"')];
    const [left, right] = [Math.min(x(1), x(ratio)), Math.max(x(1), x(ratio))];
    return [
      label,
      `<rect x="${left}" y="${y}" width="${Math.max(2, right - left)}" height="13" fill="${isKiln ? COLOURS.kiln : COLOURS.peer}"/>`,
      text(right + 6, y + 11, formatRatio(ratio), ink, weight),
    ];
  });
  return [text(0, 14, title, COLOURS.text, 'font-size="13" font-weight="bold"'), ...grid, ...marks];
}

function text(x, y, content, fill, attributes = '') {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" ${`fill="${fill}" ${attributes}`.trim()}>${escaped}</text>`;
}
