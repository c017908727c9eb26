import { yamlServices } from '../services-file.js';

/** The definitions of a graph whose classes are in `classesFile`. */
export function definitionsOf(graph, classesFile, key = 'id') {
  const classOf = ({ className }) => `${classesFile}#${className}`;
  const idOf = (one) => (key === 'id' ? one.id : classOf(one));
  return graph.map((one) => ({
    id: idOf(one),
    class: classOf(one),
    ...(one.public && { public: true }),
    ...(one.lifetime !== 'singleton' && { lifetime: one.lifetime }),
    needs: one.needs.map((index) => idOf(graph[index])),
  }));
}

export default {
  label: 'Kiln',
  package: 'kiln-di',
  keys: ['id', 'class'],

  /** In place of `wiring`: the module is what Kiln dumps from this file. */
  services: (graph, { classesFile, key }) => yamlServices(definitionsOf(graph, classesFile, key)),

  get: (container, key) => container.get(key),
  open: (container) => container.createScope(),
  getScoped: (scope, key) => scope.get(key),
  close: (scope) => scope.dispose(),
};
