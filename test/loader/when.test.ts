import { ContainerBuilder, Extension, option } from 'kiln-di';
import { buildErrorOf, builderFor, containerOf, errorOf, MODES } from '../support/project.js';

class MailerExtension extends Extension {
  readonly alias = 'mailer';
  override readonly configuration = option.object({ host: option.string().default('localhost') });
  load(configs, builder) {
    builder.setParameter('host', this.processConfiguration(configs).host);
  }
}

describe.each(MODES)('a when block, %s', (mode) => {
  test.each([
    ['test', ['fake', true, 'fake.test']],
    ['prod', ['real', false, 'localhost']],
  ])('holds what its function says through the outer config, in %s', async (environment, expected) => {
    const builder = (await builderFor({}, { environment })).registerExtension(new MailerExtension());
    await builder.configure((config) => {
      config.when('test', () => {
        config.setParameter('payments', 'fake');
        config.register('spy', 'node:events#EventEmitter').public();
        config.extension(MailerExtension).host('fake.test');
      });
      config.setParameter('payments', 'real');
    });
    const container = await containerOf(builder, mode);
    expect([container.getParameter('payments'), container.has('spy'), container.getParameter('host')]).toEqual(
      expected,
    );
  });
});

test.each([
  ['a definition', (config) => config.register('a', Map), (made) => made.public()],
  ['an alias', (config) => config.setAlias('a', 'b'), (made) => made.public()],
  ['the defaults', (config) => config.defaults(), (made) => made.autowire()],
  ['a rule', (config) => config.instanceof(Map), (made) => made.tag('t')],
  ['a fluent builder', (config) => config.extension(MailerExtension), (made) => made.host('fake.test')],
])('a when block cannot change %s from outside it', async (_, make, change) => {
  const error = await errorOf(() =>
    new ContainerBuilder().configure((config) => {
      const made = make(config);
      config.when('test', () => void change(made));
    }),
  );
  expect(error).toMatchObject({ code: 'INVALID_FILE', faults: [{ location: { file: __filename } }] });
  expect(error.message).toContain('would apply in every environment');
});

test.each([
  ['services.yaml', '\nwhen@prod,dev: {parameters: {a: 1}}'],
  ['services.xml', '<container xmlns="urn:kiln:services">\n<when env="prod|dev"/></container>'],
  ['services.cjs', "module.exports = (config) =>\nconfig.when(['prod', 'dev'], () => {});"],
])('a when block for several environments is refused, in %s', async (name, text) => {
  const { faults } = await buildErrorOf({ [name]: text }, { environment: 'prod' });
  expect(faults).toMatchObject([
    { code: 'INVALID_FILE', location: { line: 2 }, hint: expect.stringMatching(/for each/) },
  ]);
});
