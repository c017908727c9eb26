// The runtime's types need the library `esnext.disposable`, and before TypeScript 5.2 it is an error to ask for it.
const fs = require('node:fs');
const path = require('node:path');

const LIBRARY = '/// <reference lib="esnext.disposable" preserve="true" />\n';

/** The part of the library that containers and `await using` need. It merges with the library, and with `@types/node`. */
const DISPOSE_GLOBALS = `declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol;
    readonly asyncDispose: unique symbol;
  }
  interface Disposable {
    [Symbol.dispose](): void;
  }
  interface AsyncDisposable {
    [Symbol.asyncDispose](): PromiseLike<void>;
  }
}
`;

/**
 * Makes a folder's `index.d.ts` bring in the whole library where there is one, since programs rely on that. The
 * `typesVersions` of an imported folder hold under every module resolution, which those of the package do not.
 */
function chooseDisposeTypesByVersion(folder) {
  const files = {
    'package.json': `${JSON.stringify({ types: 'library.d.ts', typesVersions: { '<5.2': { '*': ['globals.d.ts'] } } })}\n`,
    'library.d.ts': `${LIBRARY}export {};\n`,
    'globals.d.ts': `${DISPOSE_GLOBALS}export {};\n`,
  };
  fs.mkdirSync(path.join(folder, 'dispose-types'), { recursive: true });
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, 'dispose-types', name), text);

  const index = path.join(folder, 'index.d.ts');
  fs.writeFileSync(index, fs.readFileSync(index, 'utf8').replace(LIBRARY, "import './dispose-types';\n"));
}

module.exports = { chooseDisposeTypesByVersion, DISPOSE_GLOBALS };
