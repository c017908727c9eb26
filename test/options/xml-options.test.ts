import { Extension, option, type ContainerBuilder } from 'kiln-di';
import { builderFor, errorOf } from '../support/project.js';
import { xmlFile } from './support.js';

class Acme extends Extension {
  readonly alias = 'acme';
  override readonly namespace = 'urn:acme';
  readonly configuration = option.object({ name: option.string() });

  load(configs: unknown[], builder: ContainerBuilder) {
    builder.setParameter('name', this.processConfiguration(configs).name);
  }
}

async function nameIn(block: string) {
  const builder = await builderFor({
    'main.yaml': 'imports: [{resource: a.dist, type: xml}]',
    'a.dist': xmlFile(block),
  });
  builder.registerExtension(new Acme());
  await builder.load('main.yaml');
  return (await builder.compile()).getParameter('name');
}

test('a string option gets the word null from XML under any file name', async () => {
  expect(await nameIn('<a:config name="null"/>')).toBe('null');
});

test('an empty element is refused with a cure that works in XML', async () => {
  expect((await errorOf(() => nameIn('<a:config><a:name/></a:config>'))).message).toContain('<string/>');
  expect(await nameIn('<a:config><a:name><string/></a:name></a:config>')).toBe('');
});
