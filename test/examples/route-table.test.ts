import fs from 'node:fs';
import path from 'node:path';
import { ConfigCache, ContainerBuilder, Extension, option } from 'kiln-di';
import { containerOf, MODES, project } from '../support/project.js';

class RoutingExtension extends Extension {
  readonly alias = 'routing';
  override readonly namespace = 'urn:routing';
  override readonly configuration = option.object({
    routes: option
      .map(option.object({ defaults: option.map(option.variable()).singular('default').normalizeKeys(false) }))
      .singular('route'),
  });

  load(configs: unknown[], builder: ContainerBuilder): void {
    builder.setParameter('routes', this.processConfiguration(configs).routes);
  }
}

const FILES = {
  'services.yaml': `imports: [routes.xml]
routing:
  routes:
    print:
      defaults: { version: '1.10', scale: 0.75, paper-sizes: [A4], margins: { left-right: 12.5 }, watermark: null }`,
  'routes.xml': `
<container xmlns="urn:kiln:services" xmlns:r="urn:routing" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <r:config>
    <r:route name="editor">
      <r:default name="version"><string>2</string></r:default>
      <r:default name="width"><string>100%%</string></r:default>
      <r:default name="tab-size"><integer>4</integer></r:default>
      <r:default name="fonts"><list><string>serif</string></list></r:default>
      <r:default name="autosave">
        <map>
          <boolean key="enabled">true</boolean>
          <list key="retry-after"><integer>1</integer><float>2.5</float></list>
        </map>
      </r:default>
      <r:default name="theme"><string xsi:nil="true" /></r:default>
    </r:route>
  </r:config>
</container>`,
};

async function load(projectDir: string): Promise<ContainerBuilder> {
  const builder = new ContainerBuilder({ projectDir }).registerExtension(new RoutingExtension());
  await builder.load('services.yaml');
  return builder;
}

test.each(MODES)("a route's defaults keep their types and keys, from XML and from YAML, %s", async (mode) => {
  const container = await containerOf(await load(project(FILES)), mode);

  expect(container.getParameter('routes')).toEqual({
    editor: {
      defaults: {
        version: '2',
        width: '100%',
        'tab-size': 4,
        fonts: ['serif'],
        autosave: { enabled: true, 'retry-after': [1, 2.5] },
        theme: null,
      },
    },
    print: {
      defaults: {
        version: '1.10',
        scale: 0.75,
        'paper-sizes': ['A4'],
        margins: { 'left-right': 12.5 },
        watermark: null,
      },
    },
  });
});

test("a table that is cached with its builder's resources is fresh until a route changes", async () => {
  const dir = project(FILES);
  const builder = await load(dir);
  const table = (await builder.compile()).getParameter('routes');
  const cache = new ConfigCache(path.join(dir, 'var/routes.json'), true);
  cache.write(JSON.stringify(table), await builder.getResources());
  expect(cache.isFresh()).toBe(true);

  fs.writeFileSync(path.join(dir, 'routes.xml'), FILES['routes.xml'].replace('editor', 'preferences'));
  expect(cache.isFresh()).toBe(false);
});
