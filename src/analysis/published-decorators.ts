import type { ClassLikeDeclaration } from 'typescript/ast';
import { isDeclarationFile, isPathSpecifier, isTypeScript } from '../support/file-kinds.js';
import { compiledName } from '../support/relative-specifier.js';
import { DECORATORS_SPECIFIER } from './compiled-decorators.js';
import { Doubt } from './doubt.js';
import type { Project } from './project.js';
import { doubtAt } from './read-constant.js';
import type { DecoratorUse } from './read-decorators.js';
import { fileOf, nameOfNode } from './syntax.js';
import { NamedClass, PublishedDecorator } from './written-values.js';

const MAY_DECORATE = /[dD]ecorate|apply_?[dD]ec|^\s*(?:export\s+)?@/m;
/** An entry hands on a decorator from the file that makes it, perhaps through one more. */
const FURTHEST = 3;

/** The script that a declaration file describes; any other file itself. */
export function scriptOf({ files }: Project, file: string): string | undefined {
  return isDeclarationFile(file) ? files.realFile(compiledName(file)) : file;
}

export function importsDecorators(project: Project, file: string): boolean {
  return project.mayHave(file, DECORATORS_SPECIFIER) && project.mentions(file, DECORATORS_SPECIFIER);
}

/** Whether a script, or one near it in its package, imports Kiln's decorators. */
export function reachesDecorators(project: Project, script: string): boolean {
  const reached = new Set([script]);
  let level = [script];
  for (let depth = 0; depth < FURTHEST; depth++) {
    if (level.some((file) => importsDecorators(project, file))) return true;
    level = level
      .flatMap((file) =>
        project.imports
          .specifiersIn(file)
          .filter(isPathSpecifier)
          .flatMap((each) => scriptAt(project, each, file) ?? []),
      )
      .filter((file) => reached.size < reached.add(file).size);
  }
  return false;
}

/** The decorators of a class that is JavaScript, or that a declaration file describes. Throws `Doubt` if they have to run. */
export function compiledUsesOn(project: Project, node: ClassLikeDeclaration): DecoratorUse[] {
  const file = fileOf(node);
  const script = scriptOf(project, file);
  const doubt = (): Doubt => doubtAt(node.name ?? node, "is JavaScript that may use Kiln's decorators");
  if (script === undefined && dependsOnKiln(project, file)) throw doubt();
  if (script === undefined || isTypeScript(script)) return [];
  const isKilns = dependsOnKiln(project, file) || importsDecorators(project, script);
  if (!isKilns && !project.mayHave(script, MAY_DECORATE)) return [];

  const { all, classes, hasOtherUse } = project.syntaxOf(script).decorations;
  const name = nameOfNode(node) ?? nameOfNode(node.parent);
  if ((hasOtherUse || !classes.has(name)) && reachesDecorators(project, script)) throw doubt();
  // In the class's own file, the checker reads what is still written with `@`.
  const own = all.filter(({ owner, isSyntax }) => owner === name && !(isSyntax && file === script));
  return own.flatMap(({ callee, args, method, parameter, text, location }) => {
    const module = callee && (callee.specifier === script ? script : scriptAt(project, callee.specifier, script));
    const isKilnsOwn = callee?.specifier === DECORATORS_SPECIFIER;
    if (!isKilnsOwn && (!module || /^(?:__|_ts_)/.test(callee.name) || !reachesDecorators(project, module))) return [];
    if (args === 'unknown') throw new Doubt(`${text} is not applied with constants`, location);
    const published = new PublishedDecorator(
      [new NamedClass(`${callee.specifier}#${callee.name}`, location)],
      args !== undefined,
      text,
    );
    return { decorator: isKilnsOwn ? callee.name : published, args: args ?? [], method, parameter, location };
  });
}

export function dependsOnKiln({ files }: Project, file: string): boolean {
  const { dependencies, peerDependencies } = files.packageOf(file) ?? {};
  return 'kiln-di' in { ...dependencies, ...peerDependencies };
}

function scriptAt(project: Project, specifier: string, from: string): string | undefined {
  return project.resolver.resolve(specifier, from, project.verbOf(from))?.module;
}
