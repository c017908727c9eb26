import fc from 'fast-check';
import sax from 'sax';
import { ContainerBuilder, ref } from 'kiln-di';
import { toMermaid } from '../../src/cli/graph/mermaid.js';
import { pictureOf } from '../../src/cli/graph/picture.js';
import { toSvg } from '../../src/cli/graph/svg.js';
import { visible } from '../../src/cli/graph/visible.js';
import { cliProject } from '../support/cli.js';

const PIECES = [
  ...[
    '"',
    "'",
    '`',
    '\\',
    '\\N',
    '\\G',
    '\n',
    '\r',
    '\t',
    '\0',
    '\x1b[31m',
    '\x9b',
    '\u2028',
    '\u202e',
    '\ud800',
    '\uffff',
  ],
  ...[
    '-->',
    '->',
    '--',
    '<',
    '>',
    '<b>',
    '</td>',
    '&',
    '&amp;',
    '&#60;',
    '#35;',
    ']]>',
    '[',
    ']',
    '{',
    '}',
    '(',
    ')',
    '|',
    ';',
  ],
  ...[
    '%%',
    '*/',
    '**',
    '__proto__',
    '$$',
    'end',
    'graph',
    'service 0',
    'direction TB',
    'www.a.b',
    'fa:fa-x',
    ' ',
    'é',
    '日本',
    '😀',
  ],
];
const text = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ minLength: 1, maxLength: 3 })), {
    minLength: 1,
    maxLength: 6,
  })
  .map((pieces) => pieces.join(''));
const idLists = fc.uniqueArray(
  text.filter((id) => !id.includes('#') || !/^\S+#[\w$]/.test(id)),
  { minLength: 2, maxLength: 8 },
);

async function pictureWith(ids: string[]) {
  const builder = new ContainerBuilder();
  for (const [index, id] of ids.entries())
    builder.register(id, Array).args(...(index > 0 ? [ref(ids[index - 1]!)] : []));
  const { faults, compiled } = await builder.inspect();
  expect(faults).toEqual([]);
  return pictureOf(compiled!.plan.services, compiled!.plan);
}

test('any id is one node, with that text, once Graphviz has read the DOT', async () => {
  const property = fc.asyncProperty(idLists, async (ids) => {
    const groups: { kind: string; texts: string[] }[] = [];
    let open = '';
    const parser = sax.parser(true);
    parser.onerror = (error) => {
      throw error;
    };
    parser.onopentag = ({ name, attributes }) => {
      expect(['svg', 'g', 'title', 'text', 'path', 'polygon']).toContain(name);
      open = name;
      if (name === 'g') groups.push({ kind: String(attributes.class).split(' ')[0]!, texts: [] });
    };
    parser.onclosetag = () => (open = '');
    parser.ontext = (content) => open === 'text' && groups.at(-1)!.texts.push(content);
    parser.write(await toSvg(await pictureWith(ids))).close();

    // Graphviz keeps a run of spaces by making them unbreakable.
    const titles = groups.filter(({ kind }) => kind === 'node').map(({ texts }) => texts[0]!.replaceAll('\xa0', ' '));
    expect(titles.sort()).toEqual(ids.map(visible).sort());
    expect(groups.filter(({ kind }) => kind === 'edge')).toHaveLength(ids.length - 1);
  });
  await fc.assert(property, { seed: 11, numRuns: 60 });
});

test('any id is only letters, digits and character codes in Mermaid', async () => {
  const property = fc.asyncProperty(idLists, async (ids) => {
    const source = toMermaid(await pictureWith(ids));
    expect(source).not.toMatch(/#(?:36|58|92);(?!<span><\/span>)/);
    const lines = source.replaceAll('<span></span>', '').split('\n');
    const labels = lines.flatMap(
      (line) => /^ {2}s\d+\("((?:[\p{L}\d._-]|#\d+;)+)<br><small>Array<\/small>"\):::singleton$/u.exec(line)?.[1] ?? [],
    );
    expect(labels.map((label) => label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(Number(code))))).toEqual(
      ids.map(visible),
    );
  });
  await fc.assert(property, { seed: 12, numRuns: 200 });
});

test('no id, tag or value sends a control character to the terminal', async () => {
  const ids = [...new Set(fc.sample(text, { seed: 13, numRuns: 150 }).map((id) => `x ${id.replace(/[%#]/g, '')}`))];
  const { kiln } = cliProject({
    'ids.json': JSON.stringify(ids),
    'kiln.config.cjs': `const { ContainerBuilder, ref } = require('kiln-di');
      module.exports = () => {
        const builder = new ContainerBuilder();
        const ids = require('./ids.json');
        builder.register('all', Array).args(...ids.map((id) => ref(id)));
        for (const id of ids) builder.setParameter(id, id).register(id, Array).args(ref(id + 'gone')).tag('tag', { [id]: id });
        return builder;
      };`,
  });
  for (const line of ['debug', 'debug all', 'debug --tag tag', 'debug --parameters', 'lint', 'debug --json']) {
    const { stdout, stderr } = await kiln(...line.split(' '));
    expect(stderr).toContain('gone');
    expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\u2028\u202e]/u);
    if (line === 'debug') expect(stdout.trimEnd().split('\n')).toHaveLength(ids.length + 2);
    if (line === 'debug --json')
      expect(
        JSON.parse(stdout)
          .services.map(({ id }: any) => id)
          .sort(),
      ).toEqual([...ids, 'all'].sort());
  }
});
