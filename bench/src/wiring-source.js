import { needsOf } from './graphs.js';
import { moduleSource } from './module-source.js';

/**
 * A contender's wiring, as its users would write it out: a module that exports `createContainer`. `classOf` gives the
 * expression for a service's class, which `classImports` has to bring in.
 */
export function wiringSource(contender, graph, { measure, key, classOf, classImports }) {
  const keyOf = (one) => (key === 'id' ? `'${one.id}'` : classOf(one));
  const { imports, body } = contender.wiring(graph, {
    measure,
    key,
    classOf,
    keyOf,
    needsOf: (one) => needsOf(graph, one),
    keysOf: (one) => needsOf(graph, one).map(keyOf).join(', '),
  });
  return moduleSource({ imports: { ...imports, ...classImports }, body, exports: ['createContainer'] });
}
