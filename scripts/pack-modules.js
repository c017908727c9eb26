// Joins the modules that the command loads into two scripts, for src/support/module-pack.ts. It comes last in the build.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { parse } = require('@babel/parser');
const { buildSync } = require('esbuild');

const root = path.dirname(__dirname);
const dist = path.join(root, 'dist');

/** Those that nearly every build loads. */
const LIBRARIES = ['commander', 'import-meta-resolve', 'picomatch', 'sax', 'tinyglobby', 'yaml'];
/** With what they require as they load, these can tell that a dump is up to date. */
const STARTS = ['./cli/program.js', './cli/commands/dump.js', 'picomatch', 'tinyglobby'];
/** Not part of a build, or loaded before the pack. */
const LEFT_OUT =
  /^(?:adapters|plugins|xmllint)\/|^(?:pack(?:-build)?|cli\/main|support\/(?:module-pack|engine-tuning))\.js$/;

/** A script from V8's cache cannot use `import()`. */
const importsAtRunTime = (code) =>
  code.includes('import(') && JSON.stringify(parse(code).program).includes('"type":"Import"');

const own = fs
  .readdirSync(dist, { recursive: true })
  .map((file) => file.replaceAll(path.sep, '/'))
  .filter((file) => file.endsWith('.js') && !LEFT_OUT.test(file))
  .sort()
  .map((file) => [`./${file}`, fs.readFileSync(path.join(dist, file), 'utf8')])
  .filter(([file, code]) => file.startsWith('./typescript/') || !importsAtRunTime(code));

const licences = new Map();
const libraries = LIBRARIES.map((name) => {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: `module.exports = require('${name}');`, resolveDir: root },
    external: LIBRARIES.filter((other) => other !== name),
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20',
    metafile: true,
    write: false,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const [folder, owner] = /^.*node_modules\/([^/]+)/.exec(input) ?? [];
    const file = folder && fs.readdirSync(path.join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
    if (folder) licences.set(owner, fs.readFileSync(path.join(root, folder, file), 'utf8'));
  }
  return [name, outputFiles[0].text];
});

const modules = new Map([...own, ...libraries]);
const atStart = new Set(STARTS);
for (const name of atStart) {
  for (const [, specifier] of modules.get(name).matchAll(/^(?:const|var) .*\brequire\(["']([^"']+)["']\)/gm)) {
    const required = specifier.startsWith('.')
      ? `./${path.posix.join(path.posix.dirname(name), specifier)}`
      : specifier;
    if (modules.has(required)) atStart.add(required);
  }
}

function writePack(file, names) {
  const entries = names.map(
    (name) =>
      `${JSON.stringify(name)}: function (exports, require, module, __filename, __dirname) {\n${modules.get(name)}\n},`,
  );
  // Text that is all ASCII is read several times as fast, and takes half the memory.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const script = `({\n${entries.join('\n')}\n})\n`.replace(/[\u0080-\uffff]/g, escaped);
  fs.writeFileSync(path.join(dist, file), `// ${createHash('sha1').update(script).digest('hex')}\n${script}`);
}

writePack('pack.js', [...atStart]);
writePack(
  'pack-build.js',
  [...modules.keys()].filter((name) => !atStart.has(name)),
);
const notices = Array.from(licences, ([name, text]) => `${name}\n\n${text}`);
fs.writeFileSync(path.join(dist, 'pack.LICENSES.txt'), notices.join('\n\n'));
