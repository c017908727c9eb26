import { classSource } from './graphs.js';

/** Prints an ES module. `imports` maps each specifier to the names taken from it, or to one name for all of it. */
export function moduleSource({ imports = {}, body, exports }) {
  const head = Object.entries(imports).map(
    ([from, names]) =>
      `import ${typeof names === 'string' ? `* as ${names}` : `{ ${names.join(', ')} }`} from '${from}';`,
  );
  return [...head, ...body, `export { ${exports.join(', ')} };`, ''].join('\n');
}

export function classesSource(graph) {
  const body = graph.map((one) => classSource(graph, one));
  return moduleSource({ body, exports: graph.map(({ className }) => className) });
}
