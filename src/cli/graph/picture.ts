import { hasOutcome } from '../../model/service-spec.js';
import type { EdgeKind, Edge, Plan, PlannedService } from '../../compiler/plan.js';
import { TRAITS } from '../../model/service-settings.js';
import type { Lifetime } from '../../runtime/blueprint.js';
import { visible } from './visible.js';

/** What is drawn, in any format. Its text is printable, but not yet escaped. */
export interface Picture {
  readonly nodes: readonly Node[];
  readonly arrows: readonly Arrow[];
  /** The legend has only what the picture uses. */
  readonly legend: {
    readonly lifetimes: readonly Lifetime[];
    readonly hasPublic: boolean;
    readonly hasAsync: boolean;
    readonly arrows: readonly EdgeKind[];
  };
}

export interface Node {
  readonly title: string;
  /** Its class, when the title does not already say it. */
  readonly detail?: string;
  /** Its `if` and its `switch`. */
  readonly conditions: readonly string[];
  /** Such as `async` and `lazy`. */
  readonly badges: readonly string[];
  readonly lifetime: Lifetime;
  readonly public: boolean;
}

/** Between positions in `nodes`, from the service that needs to the one that is needed. */
export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly kind: EdgeKind;
  /** The case that it stands for, or `depends on`. */
  readonly label?: string;
}

export const COLOURS: Record<Lifetime, { readonly fill: string; readonly line: string }> = {
  singleton: { fill: '#e3edfb', line: '#4a78b8' },
  scoped: { fill: '#e1f4e4', line: '#3f8f54' },
  transient: { fill: '#fdf0d9', line: '#c08422' },
};
export const INK = { text: '#1f2937', faint: '#5b6675', arrow: '#64748b', badge: '#8a2fb0' };
export const ARROW_MEANINGS: Record<EdgeKind, string> = {
  construct: 'constructor',
  setUp: 'setter',
  lazy: 'lazy',
};

/** The most binding first. */
const EDGE_KINDS = ['construct', 'setUp', 'lazy'] as const;
const LONGEST_TEXT = 120;

/** `services` must hold all that they need. */
export function pictureOf(services: readonly PlannedService[], { aliases, levels }: Plan): Picture {
  const positions = new Map(services.map((service, position) => [service, position]));
  const exposed = new Set(aliases.filter((alias) => alias.public).map((alias) => alias.service));
  const nodes = services.map((service) => nodeOf(service, service.public || exposed.has(service), levels));
  const arrows = services.flatMap(({ edges }, from) => {
    const kinds = new Map<PlannedService, EdgeKind>();
    for (const kind of EDGE_KINDS)
      for (const edge of edges) if (edge.kind === kind && !kinds.has(edge.to)) kinds.set(edge.to, kind);
    return Array.from(kinds, ([to, kind]) => ({ from, to: positions.get(to)!, kind, label: labelOf(edges, to) }));
  });
  const legend = {
    lifetimes: (Object.keys(COLOURS) as Lifetime[]).filter((lifetime) =>
      nodes.some((node) => node.lifetime === lifetime),
    ),
    hasPublic: nodes.some((node) => node.public),
    hasAsync: services.some((service) => service.async),
    arrows: EDGE_KINDS.filter((kind) => arrows.some((arrow) => arrow.kind === kind)),
  };
  return { nodes, arrows, legend };
}

function labelOf(edges: readonly Edge[], to: PlannedService): string | undefined {
  const labelled = edges.filter((edge) => edge.to === to && (edge.case !== undefined || edge.via === 'dependsOn'));
  const labels = labelled.map((edge) => (edge.via === 'dependsOn' ? 'depends on' : (edge.case ?? '(default)')));
  return labels.length > 0 ? fitted([...new Set(labels)].join(', ')) : undefined;
}

function nodeOf(service: PlannedService, isPublic: boolean, levels: readonly string[]): Node {
  const { name, class: type, lifetime, depth, async, lazy, spec, conditions = [], switch: choice } = service;
  const className = type?.code.name ?? '';
  const hasDetail = className !== '' && className.toLowerCase() !== name.toLowerCase();
  return {
    title: fitted(name),
    detail: hasDetail ? fitted(className) : undefined,
    conditions: [
      ...(choice ? [`switch ${choice.by.source}`] : []),
      ...conditions.map(({ source }) => `if ${source}`),
    ].map(fitted),
    badges: [
      lifetime === 'scoped' && levels[depth - 1],
      spec.start && 'start',
      spec.stop && 'stop',
      hasOutcome(spec) && 'outcome',
      async && 'async',
      lazy && 'lazy',
      ...TRAITS.filter((trait) => spec[trait]),
      spec.interceptors && 'intercepted',
      spec.synthetic && 'provided',
    ].flatMap((badge) => badge || []),
    lifetime,
    public: isPublic,
  };
}

function fitted(text: string): string {
  const characters = [...visible(text)];
  return characters.length > LONGEST_TEXT ? `${characters.slice(0, LONGEST_TEXT).join('')}…` : characters.join('');
}
