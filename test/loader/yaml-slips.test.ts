import { cliProject } from '../support/cli.js';
import { refusalOf, warningsOf } from '../support/formats.js';

test.each([
  ['services: { a: { tags: [{ name: step, priority:10 }] } }', /^INVALID_SYNTAX 1:39 .*"priority: 10"/],
  ['parameters: { a: {port:25} }', /"port:25" is read as a key whose value is null.*"port: 25"/],
  ["parameters: { a: {url:'http://a.test'} }", /Put a space after the colon/],
  ['parameters: { a: { port 25 } }', /"port 25" is read as a key/],
  ['parameters: { a: { port=25 } }', /"port=25" is read as a key/],
  ['parameters: { a: { greeting: Hello, world } }', /"world" is read as a key.*comma in quotes/],
  ['parameters:\n  db:\n    host:localhost\n    port:25', /^INVALID_SYNTAX 3:5 .*one text.*"host: localhost"/],
  ['services:\n  a:\n    tags:\n      - name:step', /whole name is read as "name:step"/],
])('warns of %j', async (text, expected) => {
  expect(await warningsOf('services.yaml', text)).toMatch(expected);
});

test.each([
  'parameters: { a: { b: , c: ~, "d:1", "e":1, f:g: 2 } }',
  'parameters: { a: [localhost:25, redis:7], b: { read, write } }',
  'parameters: { a: { http://a.test, node:os#EOL } }',
  'parameters:\n  image:\n    redis:7\n  urls:\n    http://a.test\n    http://b.test',
  'services: { a: { tags: [console:command] } }',
])('does not warn of %j', async (text) => {
  expect(await warningsOf('services.yaml', text)).toBe('');
});

test.each([
  'services:\n  a:\n    public:true\n    lazy: true',
  'services:\n  a:\n    lazy: true\n    public:true\n',
  'services: { a: { tags: [{ name:step, priority: 1 }] } }',
])('names the missing space when refusing %j', async (text) => {
  expect(await refusalOf('services.yaml', text)).toContain('Put a space after the colon');
});

test('convert passes the warning on, since its output would hide the slip', async () => {
  const { kiln } = cliProject({ 'services.yaml': 'parameters: { a: {port:25} }' });
  const result = await kiln('convert', 'services.yaml', '--out', 'out.yaml');
  expect(result).toMatchObject({ status: 0, stderr: expect.stringContaining('services.yaml:1:19: warning:') });
});
