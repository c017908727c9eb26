import { editorFor, type Editor } from './editor.js';
import { CONFIGS, FILES, mailProject } from './mail-project.js';

jest.setTimeout(120_000);

describe.each(FILES)('in %s', (file) => {
  let editor: Editor;
  const text = CONFIGS[file];
  /** Of the ways to write one thing, the one that this format has. */
  const own = (...places: string[]) => places.find((place) => text.includes(place.replace('|', '')))!;
  const lineOf = (...places: string[]) => `${file}:${text.slice(0, text.indexOf(own(...places))).split('\n').length}`;
  const smtpDefinition = lineOf('smtp:\n', 'id="smtp"', "register('smtp'");
  const relay = own('alias: sm|tp', 'alias="sm|tp"', "'relay', 'sm|tp'");
  const host = own("'%ho|st%',", '>%ho|st%<', "param('ho|st')");

  beforeAll(async () => {
    editor = await editorFor(mailProject(file));
    await editor.shows();
  });
  afterEach(() => {
    editor.close(file);
    expect(editor.log.errors).toBe('');
  });

  test('a parameter shows which service it gets and why, and leads there', async () => {
    const hover = await editor.hover('src/mailer.ts', 'trans|port: Transport');
    expect(hover).toContain('`Mailer` gets `smtp` (autowired: the only Transport).');
    expect(hover).toContain('`./src/transport.ts#Smtp` · singleton');
    expect(await editor.definition('src/mailer.ts', 'trans|port: Transport')).toEqual([
      expect.stringContaining(smtpDefinition),
    ]);
  });

  test('a parameter shows a collection, a value that is written, and that it keeps its default', async () => {
    expect(await editor.hover('src/mailer.ts', 'plu|gins')).toContain(
      'gets a collection of those tagged plugin: `signature`',
    );
    expect(await editor.hover('src/mailer.ts', 're|tries')).toBe('`Mailer` gets nothing.');
    expect(await editor.hover('src/transport.ts', 'ho|st')).toContain(
      `gets a value from %host% (written at [${lineOf(host.replace('|', ''))}])`,
    );
    expect(await editor.hover('src/transport.ts', 'sec|onds')).toContain('`smtp` gets a value');
  });

  test('an id', async () => {
    expect(await editor.definition(file, relay)).toEqual([`${smtpDefinition} smtp`]);
    expect(await editor.hover(file, relay)).toBe(
      `**Service** \`smtp\` · \`./src/transport.ts#Smtp\` · singleton · defined at [${smtpDefinition}]`,
    );
    expect(await editor.references(file, relay)).toEqual(
      [
        `${smtpDefinition} smtp`,
        `${lineOf('@smtp')} smtp`,
        `${lineOf(relay.replace('|', ''))} smtp`,
        'src/mailer.ts:5 transport',
      ].sort(),
    );
    expect(await editor.hover(file, own('re|lay'))).toContain('`relay` stands for `smtp`.');
  });

  test('a code reference leads past a file that hands it on, and a bare name to its class', async () => {
    expect(await editor.definition(file, 'index.js#Sig|nature')).toEqual(['src/mailer.ts:10 Signature']);
    const bare = own('alias: Mai|ler', 'alias="Mai|ler"', "'mail', 'Mai|ler'");
    expect(await editor.definition(file, bare)).toEqual(['src/mailer.ts:3 Mailer']);
    expect(await editor.hover(file, bare)).toContain('```ts\nexport class Mailer\n```');
    expect(await editor.references(file, bare)).toHaveLength(2);
  });

  test('a parameter of the config', async () => {
    const definition = lineOf('host: smtp', 'key="host"', "setParameter('host'");
    expect(await editor.definition(file, host)).toEqual([`${definition} host`]);
    expect(await editor.hover(file, host)).toContain('smtp.test');
    expect(await editor.references(file, host)).toHaveLength(3);
  });

  test('a method, an argument, a tag and a processor', async () => {
    expect(await editor.definition(file, 'con|nect')).toEqual([expect.stringMatching(/^src\/transport.ts:7 connect/)]);
    expect(await editor.hover(file, 'con|nect')).toContain('connect(seconds: number)');
    expect(await editor.definition(file, '$po|rt')).toEqual(['src/transport.ts:5 port']);
    expect(await editor.hover(file, own('iterator plu|gin', 'tag="plu|gin"', "tagged('plu|gin')"))).toBe(
      '`plugin` is on 1 service: `signature`.',
    );
    expect(await editor.hover(file, 'i|nt:PORT')).toContain('integer');
  });

  test("an extension's option", async () => {
    expect(await editor.hover(file, 'le|vel')).toBe('How much is kept.\n\nOne of "low", "high".\n\nDefault: "low"');
    const days = own('keep|Days', 'keep|-days');
    expect(await editor.definition(file, days)).toEqual(['src/audit.ts:8 keepDays']);
    expect(await editor.references(file, days)).toHaveLength(1);
  });

  test.each([
    ['ids', [relay], ['smtp', 'signature', 'Mailer', 'mail']],
    ['ids for an option', ['@sm|tp'], ['smtp', 'signature']],
    ['exports', ['index.js#Sig|nature'], ['Mailer', 'Signature']],
    ['files', ['src/in|dex.js#Signature'], ['mailer.ts', 'index.ts']],
    ['parameters', [host], ['host', 'url', 'kernel.debug']],
    ['$parameters', ['$po|rt'], ['$host', '$port']],
    ['methods', ['con|nect'], ['send', 'connect', 'close']],
    ['tags', ['iterator plu|gin', 'tag="plu|gin"', "tagged('plu|gin')"], ['plugin']],
    ['processors', ['env(i|nt:'], ['int', 'json', 'default']],
    ['options', ['le|vel'], ['level', 'store', 'sink']],
    ["an option's values", ['hi|gh'], ['low', 'high']],
  ])('it completes %s', async (_, places, wanted) => {
    const place = own(...places);
    const offers = await editor.offers(
      file,
      text.replace(place.replace('|', ''), () => place),
    );
    expect(offers).toEqual(expect.arrayContaining(wanted));
    expect(offers).not.toContain('secret');
  });

  test('renaming an id and a parameter keeps the build sound', async () => {
    await editor.rename(file, relay, 'app.transport');
    await editor.rename(file, host, 'server');
    const renamed = text.replace(/smtp(?=:\n|["',])/g, 'app.transport').replace(/(?<!\$)\bhost\b/g, 'server');
    expect(editor.textOf(file)).toBe(renamed);
    await editor.shows();
  });

  test('code references follow a file that is moved, with the ending that they had', async () => {
    expect(await editor.move('src/index.ts', 'src/parts/all.ts')).toEqual({
      [file]: text.replace('../src/index.js#', '../src/parts/all.js#'),
    });
  });

  test('they follow a folder, and the config file itself', async () => {
    const references = /(?<!from ')\.\.\/src\//g;
    expect((await editor.move('src', 'lib'))[file]).toBe(text.replace(references, '../lib/'));
    editor.close(file);
    expect((await editor.move(file, file.replace('config/', '')))[file]).toBe(text.replace(references, './src/'));
  });

  test('no half-typed text makes a question fail', async () => {
    for (let cut = 5; cut < text.length; cut += 23) {
      const marked = `${text.slice(0, cut)}|${cut % 2 ? '' : text.slice(cut + 9)}`;
      expect(await editor.offers(file, marked)).toEqual(expect.any(Array));
      const position = { line: marked.slice(0, cut).split('\n').length - 1, character: cut % 20 };
      for (const method of ['hover', 'definition', 'references'])
        await editor.request(`textDocument/${method}`, {
          textDocument: { uri: editor.uriOf(file) },
          position,
          context: {},
        });
    }
    editor.close(file);
    await editor.shows();
  });
});
