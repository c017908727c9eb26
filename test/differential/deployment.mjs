import { edgesOf, isRequired, keptBy, outermost, reach, rootsOf } from './model.mjs';

export const variableOf = ({ id }) => `OF_${id}`;

/** The model of one container: what is on and what is needed, given its conditions, overrides and `only`. */
export class Deployment {
  /** The services, decorators and copies that the container may build. */
  needed = new Set();
  #cases;
  /** The cases that a switch chose, or that a needed service requires. */
  #wanted = new Set();

  constructor(graph, conditions, only) {
    Object.assign(this, { graph, conditions });
    // A dump refuses an override of a service that `only` has dropped.
    this.overridden = graph.overridden.filter((id) => only?.includes(id) ?? true);
    const roots = rootsOf(graph, only);
    const edges = [...keptBy(graph, roots)].flatMap((holder) => edgesOf(graph, holder));
    this.#cases = new Set(edges.filter(({ kind }) => kind === 'case').map(({ service }) => service));
    // A case that is turned on may be public, or in a list that has been passed already.
    for (let known = -1; known < this.#wanted.size;) {
      known = this.#wanted.size;
      this.needed = reach(this.#targetsOf(roots), (holder) => {
        for (const edge of this.#edgesOf(holder)) if (isRequired(edge)) this.#wanted.add(edge.service);
        return this.#next(holder);
      });
    }
  }

  isOn(service) {
    return this.#holds(service) && (!this.#cases.has(service) || this.#wanted.has(service));
  }

  isOverridden({ id }) {
    return this.overridden.includes(id);
  }

  /** The service, or its decorator if that is on. */
  outermost(service) {
    return service.decorator && this.#holds(service.decorator) ? service.decorator : service;
  }

  chosenBy({ id, deps }) {
    const chosen = deps.find(({ key }) => key === this.conditions[`CASE_${id}`]) ?? deps.find(({ key }) => !key);
    return this.graph.services[chosen.to];
  }

  /** A service, and all that it leads to in this container. */
  reachedFrom(service) {
    return reach([service], (holder) => this.#next(holder));
  }

  /** What `getAsync()` of a public service may build and import: nothing behind an argument that can wait. */
  preparedFor(service) {
    const atOnce = ({ kind }) => kind !== 'promise' && kind !== 'scopedLocator';
    const roots = this.#targetsOf([{ service, target: outermost(service) }]);
    return reach(roots, (holder) => this.#targetsOf(this.#edgesOf(holder).filter(atOnce)));
  }

  get variables() {
    const readers = [...this.needed].filter(({ deps }) => deps.some(({ kind }) => kind === 'variable'));
    return [...new Set(readers.map(variableOf))].sort();
  }

  /** The options of `createContainer()`. The variables of what is not needed are missing. */
  get options() {
    return {
      env: { ...this.conditions, ...Object.fromEntries(this.variables.map((name) => [name, name])) },
      overrides: Object.fromEntries(this.overridden.map((id) => [id, { double: id }])),
    };
  }

  /** Two containers with the same signature have to give the same graph. */
  get signature() {
    return JSON.stringify([this.conditions, this.overridden, this.graph.services.map((each) => this.isOn(each))]);
  }

  #holds({ condition }) {
    return !condition || this.conditions[condition] === '1';
  }

  #edgesOf(holder) {
    return edgesOf(this.graph, holder).filter(
      ({ kind, service }) => kind !== 'case' || service === this.chosenBy(holder),
    );
  }

  #next(holder) {
    return this.#targetsOf(this.#edgesOf(holder));
  }

  #targetsOf(edges) {
    return edges
      .filter(({ service }) => this.isOn(service) && !this.isOverridden(service))
      .map(({ service, target }) => (target === service.decorator ? this.outermost(service) : target));
  }
}
