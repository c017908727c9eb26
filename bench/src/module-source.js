import { classSource } from './graphs.js';

export const EXTENSIONS = { esm: 'mjs', cjs: 'cjs' };

/** Prints a module. `imports` maps each specifier to the names taken from it, or to one name for all of it. */
export function moduleSource(format, { imports = {}, body, exports }) {
  const head = Object.entries(imports).map(([from, names]) => {
    const whole = typeof names === 'string';
    const binding = whole ? names : `{ ${names.join(', ')} }`;
    return format === 'esm'
      ? `import ${whole ? '* as ' : ''}${binding} from '${from}';`
      : `const ${binding} = require('${from}');`;
  });
  const foot = `${format === 'esm' ? 'export' : 'module.exports ='} { ${exports.join(', ')} };`;
  return [...head, ...body, foot, ''].join('\n');
}

export function classesSource(format, graph) {
  const body = graph.map((one) => classSource(graph, one));
  return moduleSource(format, { body, exports: graph.map(({ className }) => className) });
}
