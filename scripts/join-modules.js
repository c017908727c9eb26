const fs = require('node:fs');
const path = require('node:path');

const IMPORT = /^import [^;]*? from '\.\/([\w-]+)\.js';\n/gm;
const RE_EXPORT = /^(export [^;]*?) from '\.\/([\w-]+)\.js';$/gm;
const DECLARATION = /^(?:export )?(?:declare )?(?:async )?(?:function\*?|class|const|let|interface|type) (\w+)/gm;

/**
 * The TypeScript modules that a folder's index reaches, as one module with its types and comments, which no bundler
 * keeps. They may import only one another, without renaming, and no two may declare the same name.
 */
function joinModules(folder, extension) {
  const read = (name) => fs.readFileSync(path.join(folder, name + extension), 'utf8');
  const visited = new Set();
  const declaredIn = new Map();
  const parts = [];

  function add(name) {
    if (visited.has(name)) return;
    visited.add(name);
    const text = read(name);
    for (const [, imported] of text.matchAll(IMPORT)) add(imported);
    for (const [, declared] of text.matchAll(DECLARATION)) {
      if (declaredIn.has(declared))
        throw new Error(`Both ${declaredIn.get(declared)} and ${name} declare ${declared}.`);
      declaredIn.set(declared, name);
    }
    parts.push(
      text
        .replace(IMPORT, '')
        .replace(/^export (?:\{\};\n)?/gm, '')
        .trim(),
    );
  }

  const index = read('index');
  const exported = Array.from(index.matchAll(RE_EXPORT), ([, clause, name]) => {
    add(name);
    return `${clause};`;
  });
  return `${[...parts, exported.join('\n')].join('\n\n')}\n`;
}

module.exports = { joinModules };
