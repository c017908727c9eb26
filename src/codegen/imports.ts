import { exportPathOf, type CodeUse, type ExportSite, type TypeText } from '../model/code.js';
import type { ImportPlan, ImportStyle } from './import-planner.js';
import { pascalName, type Names } from './names.js';
import { access, enclose, isIdentifier, stringLiteral } from '../support/js-syntax.js';

export type { ImportPlan };

/** How the generated module gets at the user's code. */
export interface Linkage {
  readonly style: ImportStyle;
  /** A TypeScript dump is compiled to CommonJS, whatever its name ends in. */
  readonly isCommonJs?: boolean;
  /** `isNeeded` is false where only a type is wanted, and the module can do without. */
  locate(code: CodeUse, isNeeded: boolean): ImportPlan | undefined;
  /** Text to stand for a class that is only an id, if the dump does not run it and an import of it could break. */
  idInPlaceOf?(code: CodeUse): string | undefined;
  /** None for a type that the module could only reach by a path into a package. */
  typeSpecifier?(site: ExportSite): string | undefined;
}

/** Where an export is, as a path of properties from its module. */
export function pathOf({ name, members }: ImportPlan): string[] {
  return name === '*' ? [...members] : [name, ...members];
}

interface ImportedModule {
  /** By export. `*` is the module itself. */
  readonly locals: Map<string, { readonly name: string; isValue: boolean }>;
  readonly json: boolean;
}

/** The static imports of one generated module, each made on first use. */
export class Imports {
  readonly #modules = new Map<string, ImportedModule>();
  /** The modules through which import cycles have to be entered. */
  readonly #first = new Set<string>();

  constructor(
    readonly linkage: Linkage,
    private readonly names: Names,
  ) {}

  /** An expression for the code. */
  value(code: CodeUse): string {
    const plan = this.linkage.locate(code, true);
    return plan ? this.#root(plan, code, true) + plan.members.map(access).join('') : 'undefined';
  }

  /** `typeof` the code, or of one of its properties. */
  type(code: CodeUse, ...more: string[]): string {
    const plan = this.linkage.locate(code, false);
    if (!plan) return 'any';
    const path = [...plan.members, ...more];
    const root = this.#root(plan, code, false);
    return path.every(isIdentifier)
      ? `typeof ${[root, ...path].join('.')}`
      : `(typeof ${root})${path.map((key) => `[${stringLiteral(key)}]`).join('')}`;
  }

  /** Each exported type is imported in place. If one cannot be, the whole is `any`. */
  typeText(text: TypeText): string {
    const pieces = text.map((piece) => (typeof piece === 'string' ? piece : this.#typeAt(piece)));
    return pieces.includes(undefined) ? 'any' : pieces.join('');
  }

  #typeAt(site: ExportSite): string | undefined {
    const specifier = this.linkage.typeSpecifier?.(site);
    const root = specifier === '' ? 'globalThis' : `import(${stringLiteral(specifier ?? '')})`;
    return specifier === undefined ? undefined : `${root}.${exportPathOf(site)}`;
  }

  /** An expression for a whole module. */
  namespace(plan: ImportPlan): string {
    return this.#local({ ...plan, name: '*' }, true, () => `module${moduleName(plan)}`);
  }

  #root(plan: ImportPlan, { code }: CodeUse, isValue: boolean): string {
    if (plan.specifier === '') return `globalThis${access(plan.name)}`;
    // A package's declarations and its code need not agree on a name, and the dump must not depend on which was seen.
    const ownName = plan.members.length === 0 && plan.specifier.startsWith('.') ? code.declaredName : '';
    const isAnonymous = plan.name === 'default' || plan.name === '*';
    return this.#local(plan, isValue, () => (isAnonymous ? ownName || moduleName(plan) : plan.name));
  }

  #local({ specifier, name, json = false, after = [] }: ImportPlan, isValue: boolean, wanted: () => string): string {
    if (isValue) for (const entry of after) this.#first.add(entry);
    let module = this.#modules.get(specifier);
    if (!module) this.#modules.set(specifier, (module = { locals: new Map(), json }));
    let local = module.locals.get(name);
    if (!local) module.locals.set(name, (local = { name: this.names.claim(wanted()), isValue }));
    local.isValue ||= isValue;
    return local.name;
  }

  statements(): string[] {
    const isCommonJs = this.linkage.style === 'cjs';
    const lines = Array.from(this.#first, stringLiteral).map((source) =>
      isCommonJs ? `require(${source});` : `import ${source};`,
    );
    for (const [specifier, module] of [...this.#modules].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const source = stringLiteral(specifier);
      for (const clause of clausesOf(module, true, isCommonJs)) {
        if (isCommonJs) lines.push(`const ${clause} = require(${source});`);
        else lines.push(`import ${clause} from ${source}${module.json ? " with { type: 'json' }" : ''};`);
      }
      for (const clause of clausesOf(module, false, false)) lines.push(`import type ${clause} from ${source};`);
    }
    return lines;
  }
}

function moduleName({ specifier }: ImportPlan): string {
  return pascalName(specifier.replace(/^.*\/|\.\w+$/g, ''));
}

/** What comes between `import` and `from`, for the values or for the types. */
function clausesOf({ locals }: ImportedModule, isValue: boolean, isCommonJs: boolean): string[] {
  const members = [];
  const clauses = [];
  for (const [exported, local] of locals) {
    if (local.isValue !== isValue) continue;
    const key = isIdentifier(exported) ? exported : stringLiteral(exported);
    if (exported === '*') clauses.push(isCommonJs ? local.name : `* as ${local.name}`);
    else if (exported === 'default' && !isCommonJs) clauses.push(local.name);
    else members.push(exported === local.name ? exported : `${key}${isCommonJs ? ':' : ' as'} ${local.name}`);
  }
  return members.length > 0 ? [...clauses, enclose('{', members.sort(), '}', ' ')] : clauses;
}
