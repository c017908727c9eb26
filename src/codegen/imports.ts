import type { Code } from '../compiler/plan.js';
import type { ExportSite, ImportPlan, ImportStyle } from '../reflection/reflection.js';
import { pascalName, type Names } from './names.js';
import { access, enclose, isIdentifier, stringLiteral } from '../support/js-syntax.js';

/** How the generated module gets at the user's code. */
export interface Linkage {
  readonly style: ImportStyle;
  /** `isNeeded` is false where only a type is wanted, and the module can do without. */
  locate(code: Code, isNeeded: boolean): ImportPlan | undefined;
  typeSpecifier?(site: ExportSite): string;
}

interface ImportedModule {
  /** Local names, by export. `*` is the module itself. */
  readonly locals: Map<string, string>;
  readonly json: boolean;
}

/** The imports of one generated module, each made on first use. */
export class Imports {
  readonly #modules = new Map<string, ImportedModule>();
  /** The modules through which import cycles have to be entered. */
  readonly #first = new Set<string>();

  constructor(
    readonly linkage: Linkage,
    private readonly names: Names,
  ) {}

  /** An expression for the code. */
  value(code: Code): string {
    const plan = this.linkage.locate(code, true);
    return plan ? this.#root(plan, code) + plan.members.map(access).join('') : 'undefined';
  }

  /** `typeof` the code, or of one of its properties. */
  type(code: Code, ...more: string[]): string {
    const plan = this.linkage.locate(code, false);
    if (!plan) return 'any';
    const path = [...plan.members, ...more];
    const root = this.#root(plan, code);
    return path.every(isIdentifier)
      ? `typeof ${[root, ...path].join('.')}`
      : `(typeof ${root})${path.map((key) => `[${stringLiteral(key)}]`).join('')}`;
  }

  /** An exported type, written in place.  */
  typeAt(site: ExportSite): string {
    const specifier = this.linkage.typeSpecifier?.(site);
    return specifier === undefined
      ? 'any'
      : [`import(${stringLiteral(specifier)})`, site.name, ...site.members].join('.');
  }

  /** An expression for a whole module. */
  namespace(plan: ImportPlan): string {
    return this.#local(
      { ...plan, name: '*' },
      () => `module${pascalName(plan.specifier.replace(/^.*\/|\.\w+$/g, ''))}`,
    );
  }

  #root(plan: ImportPlan, { value }: Code): string {
    if (plan.specifier === '') return `globalThis${access(plan.name)}`;
    const ownName =
      typeof value === 'function' && plan.members.length === 0 && value.name !== 'default' ? value.name : '';
    const isAnonymous = plan.name === 'default' || plan.name === '*';
    return this.#local(plan, () =>
      isAnonymous ? ownName || pascalName(plan.specifier.replace(/^.*\/|\.\w+$/g, '')) : plan.name,
    );
  }

  #local({ specifier, name, json = false, after = [] }: ImportPlan, wanted: () => string): string {
    for (const entry of after) this.#first.add(entry);
    let module = this.#modules.get(specifier);
    if (!module) this.#modules.set(specifier, (module = { locals: new Map(), json }));
    let local = module.locals.get(name);
    if (local === undefined) module.locals.set(name, (local = this.names.claim(wanted())));
    return local;
  }

  statements(): string[] {
    const { style } = this.linkage;
    const first = style === 'types' ? [] : Array.from(this.#first, stringLiteral);
    const lines = first.map((source) => (style === 'cjs' ? `require(${source});` : `import ${source};`));
    for (const [specifier, { locals, json }] of [...this.#modules].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const source = stringLiteral(specifier);
      const members = [];
      const clauses = [];
      for (const [name, local] of locals) {
        const key = isIdentifier(name) ? name : stringLiteral(name);
        if (name === '*') clauses.push(style === 'cjs' ? local : `* as ${local}`);
        else if (name === 'default' && style !== 'cjs') clauses.push(local);
        else members.push(name === local ? name : `${key}${style === 'cjs' ? ':' : ' as'} ${local}`);
      }
      if (members.length > 0) clauses.push(enclose('{', members.sort(), '}', ' '));
      for (const clause of clauses) {
        if (style === 'cjs') lines.push(`const ${clause} = require(${source});`);
        else if (style === 'types') lines.push(`import type ${clause} from ${source};`);
        else lines.push(`import ${clause} from ${source}${json ? " with { type: 'json' }" : ''};`);
      }
    }
    return lines;
  }
}
