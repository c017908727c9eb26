import { cliProject } from '../support/cli.js';
import { DEPLOYED } from '../support/deployed-project.js';

const app = cliProject(DEPLOYED);
const printed = async (...args: Parameters<typeof app.kiln>) => {
  const { status, stdout, stderr } = await app.kiln(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
};

test('lint finds nothing to warn of', async () => {
  expect(await printed('lint', 'services.yaml', '--strict')).toContain('No faults');
});

test('env shows which branch reads each variable, and checks only the branch in use', async () => {
  const { variables } = JSON.parse(await printed('env', 'services.yaml', '--json'));
  expect(variables.map(({ name, required, when }) => [name, required, when])).toEqual([
    ['S3_URL', false, ['%env(STORAGE)% is s3']],
    ['SLACK', false, undefined],
    ['STORAGE', true, undefined],
  ]);
  expect(await printed('env', 'services.yaml')).toMatch(/S3_URL .* S3Client +%env\(STORAGE\)% is s3\n/);
  await printed('env', 'services.yaml', '--check', { STORAGE: 'disk' });
  expect((await app.kiln('env', 'services.yaml', '--check', { STORAGE: 's3' })).stderr).toContain(
    '"S3_URL" is not set',
  );
});

test('debug shows conditions, starting, and what decided a lifetime', async () => {
  const list = await printed('debug', 'services.yaml');
  expect(list).toMatch(/Store +a switch on %env\(STORAGE\)% +switch/);
  expect(list).toMatch(/Slack .* if %env\(defined:SLACK\)%/);
  expect(list).toMatch(/\nPool .* tenant/);
  const details = async (id: string) => (await printed('debug', 'services.yaml', id)).replace(/ +/g, ' ');
  expect(await details('Store')).toContain('Cases\n s3 @S3Store\n disk @DiskStore\n (default) @DiskStore');
  expect(await details('DiskStore')).toContain(
    'Needed when %env(STORAGE)% is disk, or %env(STORAGE)% is none of s3, disk',
  );
  expect(await details('Pool')).toContain('Lifetime tenant (auto: it needs Tenant)');
  expect(await details('Transaction')).toContain('On success commit()\n On failure rollback()');
  expect(await details('App')).toContain('Depends on @Migrator\n Start listen()\n Stop close()');
});

test('graph labels the cases and the conditions', async () => {
  const dot = await printed('graph', 'services.yaml', '--format', 'dot');
  for (const text of [
    'switch %env(STORAGE)%',
    'if %env(defined:SLACK)%',
    '-> "S3Store" [label=<s3>',
    '"App" -> "Migrator" [label=<depends on>',
  ])
    expect(dot).toContain(text);
  expect(await printed('graph', 'services.yaml', '--format', 'mermaid')).toContain('-->|"s3"|');
  expect(await printed('graph', 'services.yaml', '--format', 'svg')).toContain('disk, (default)');
});

test.each(['xml', 'ts', 'yaml'])('converted to %s, the config gives the same dump', async (format) => {
  await printed('convert', 'services.yaml', '--out', `converted.${format}`);
  await printed('dump', 'services.yaml', '--out', 'before.gen.mjs');
  await printed('dump', `converted.${format}`, '--out', 'after.gen.mjs');
  expect(app.read('after.gen.mjs')).toBe(app.read('before.gen.mjs'));
});
