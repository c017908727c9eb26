/** The files of an installed package that is an ES module, with the entries `.` and `./extension`. */
export function installedBundle(name: string, files: Record<string, string>): Record<string, string> {
  const manifest = { name, type: 'module', exports: { '.': './index.js', './extension': './extension.js' } };
  const all = { 'package.json': JSON.stringify(manifest), ...files };
  return Object.fromEntries(Object.entries(all).map(([file, text]) => [`node_modules/${name}/${file}`, text]));
}

/** The text of an `extension.js` whose default export has this alias, and this body for `load`. */
export function extensionText(alias: string, load: string, imports = ''): string {
  return `import { Extension, option, ref, taggedLocator } from 'kiln-di';
${imports}
export default class extends Extension {
  alias = '${alias}';
  configuration = option.object({ name: option.string().default('none') });
  load(configs, builder) {
    const { name } = this.processConfiguration(configs);
    ${load}
  }
}`;
}
