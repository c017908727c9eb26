import fs from 'node:fs';
import path from 'node:path';
import { SETTINGS, spellingsIn, type Setting } from '../../src/model/service-settings.js';
import { container, refusalOf } from '../support/formats.js';
import { ROOT } from '../support/project.js';

const read = (file: string) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const dashed = (key: string) => key.replaceAll('_', '-');
const sorted = (words: readonly string[]) => [...new Set(words)].sort();
const ALL = spellingsIn('service');

/** Those of the words that are in the table. A place also has keys of its own, such as `id` and `resource`. */
const among = (words: readonly string[], known: readonly string[]) =>
  sorted(words.filter((word) => known.includes(word)));

describe('the JSON Schema', () => {
  const { definitions } = JSON.parse(read('schema/services.schema.json'));

  test.each([
    ['service', definitions.service],
    ['resource', definitions.resource],
    ['rule', definitions.instanceof.additionalProperties],
    ['defaults', definitions.defaults],
  ] as const)('has the keys of the table for the place %s', (place, { properties, patternProperties = {} }) => {
    const keys = [...Object.keys(properties), ...Object.keys(patternProperties).map((pattern) => pattern.slice(1, -1))];
    const { scalars, nested } = spellingsIn(place);
    expect(among(keys, [...ALL.scalars, ...ALL.nested])).toEqual(sorted([...scalars, ...nested]));
  });
});

describe('the XSD', () => {
  const xsd = read('schema/services.xsd');

  function namesIn(kind: string, name: string, wanted: 'attribute' | 'element'): string[] {
    const body = new RegExp(`<xs:${kind} name="${name}">([^]*?)</xs:${kind}>`).exec(xsd)![1]!;
    const own = Array.from(body.matchAll(new RegExp(`<xs:${wanted} name="(.+?)"`, 'g')), (match) => match[1]!);
    const groups = [...body.matchAll(/<xs:(group|attributeGroup) ref="(.+?)"/g)];
    return [...own, ...groups.flatMap(([, group, ref]) => namesIn(group!, ref!, wanted))];
  }

  test.each([
    ['named-service', 'service'],
    ['service', 'service'],
    ['prototype', 'resource'],
    ['instanceof', 'rule'],
    ['defaults', 'defaults'],
  ] as const)('has the attributes and elements of the table in the type %s', (type, place) => {
    const { scalars, elements } = spellingsIn(place);
    expect(among(namesIn('complexType', type, 'attribute'), ALL.scalars.map(dashed))).toEqual(
      sorted(scalars.map(dashed)),
    );
    expect(among(namesIn('complexType', type, 'element'), ALL.elements)).toEqual(sorted(elements));
  });
});

test('reference.md has a true row for each key', () => {
  const places = {
    service: '',
    resource: '`resource`',
    rule: '`resource`, `_instanceof`',
    defaults: '`resource`, `_instanceof`, `_defaults`',
  };
  const expected = Object.values<Setting>(SETTINGS).flatMap(({ written, parent }) =>
    written.map(({ key, element, upTo }) =>
      [`\`${key}\``, `\`${element ? `<${element}>` : dashed(key)}\``, places[upTo], parent !== 'no'].join(' | '),
    ),
  );
  const section = /^## Service keys\n([^]*?)^## /m.exec(read('docs/reference.md'))![1]!;
  const rows = section.match(/^\| `.*/gm)!.map((row) => {
    const [key, xml, also, inherited] = row
      .split('|')
      .slice(1)
      .map((cell) => cell.trim());
    return [key, xml, also, inherited !== 'no'].join(' | ');
  });
  expect(rows.sort()).toEqual(sorted(expected));
});

test('a refused key is answered with the keys of its place, in order', async () => {
  const scalars =
    'public, autowire, autoconfigure, shared, lifetime, lazy, ambient, fallback, internal, constructor, async, init, dispose, start, stop, on_success, on_failure, if';
  expect(await refusalOf('a.yaml', 'services: { _instanceof: { ./shop.mjs#Part: { zzzzzz: 1 } } }')).toContain(
    `Allowed here: ${scalars}, depends_on, properties, calls, intercept, configurator, tags, bind.`,
  );
  expect(await refusalOf('a.xml', container('<services><instanceof id="a" zzzzzz="1"/></services>'))).toContain(
    `Allowed here: id, ${scalars.replaceAll('_', '-')}.`,
  );
});
