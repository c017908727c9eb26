import path from 'node:path';
import type { ClassLikeDeclaration } from 'typescript/ast';
import { isDeclarationFile, isPathSpecifier, isTypeScript } from '../support/file-kinds.js';
import { DECORATORS_SPECIFIERS, isDecoratorsSpecifier, isKilnSpecifier } from '../support/kiln-packages.js';
import { compiledName } from '../support/relative-specifier.js';
import { Doubt } from './doubt.js';
import type { Project } from './project.js';
import { doubtAt } from './read-constant.js';
import type { DecoratorUse } from './read-decorators.js';
import { extendedBy, fileOf, nameOfNode } from './syntax.js';
import { NamedClass, PublishedDecorator } from './written-values.js';
import { packageNameOf } from './resolver.js';
import type { Manifest } from '../support/files.js';
import { memo } from '../support/memo.js';

const MAY_DECORATE = /[dD]ecorate|apply_?[dD]ec|^\s*(?:export\s+)?@/m;
/** A package of more files than this that never names Kiln in its manifest is taken for another library. */
const MOST_FILES = 60;
const reaching = new WeakMap<Project, Map<string, boolean>>();

/** The script that a declaration file describes; any other file itself. */
export function scriptOf({ files }: Project, file: string): string | undefined {
  return isDeclarationFile(file) ? files.realFile(compiledName(file)) : file;
}

export function importsDecorators(project: Project, file: string): boolean {
  return DECORATORS_SPECIFIERS.some((specifier) => project.mentions(file, specifier));
}

/** Whether a script imports Kiln's decorators, or a package that is built on Kiln, however indirectly. */
export function reachesDecorators(project: Project, script: string): boolean {
  return memo(
    memo(reaching, project, () => new Map()),
    script,
    () => {
      const reached = new Set([script]);
      for (const file of reached) {
        if (importsDecorators(project, file)) return true;
        for (const specifier of project.imports.specifiersIn(file)) {
          const isOwn = isPathSpecifier(specifier);
          if (!isOwn && isBuiltOnKiln(project, packageNameOf(specifier), file)) return true;
          const next = isOwn && reached.size < MOST_FILES ? scriptAt(project, specifier, file) : undefined;
          if (next !== undefined) reached.add(next);
        }
      }
      return false;
    },
  );
}

/** The decorators of a class that is JavaScript, or that a declaration file describes. Throws `Doubt` if they have to run. */
export function compiledUsesOn(project: Project, node: ClassLikeDeclaration): DecoratorUse[] {
  const file = fileOf(node);
  const script = scriptOf(project, file);
  const doubt = (): Doubt => doubtAt(node.name ?? node, "is JavaScript that may use Kiln's decorators");
  if (script === undefined && dependsOnKiln(project, file)) throw doubt();
  if (script === undefined || isTypeScript(script)) return [];
  // A package's script may be minified, which leaves no sign of a decorator.
  const isKilns = (file !== script && dependsOnKiln(project, file)) || importsDecorators(project, script);
  if (!isKilns && !project.mayHave(script, MAY_DECORATE)) return [];

  const { all, classes, hasOtherUse } = project.syntaxOf(script).decorations;
  const name = nameOfNode(node) ?? nameOfNode(node.parent);
  // tsc declares what a mixin gives as `Name_base`, without the class that has the decorators.
  const isMixed = file !== script && /_base(?:_\d+)?$/.test(extendedBy(node)?.getText() ?? '');
  const namesakes = classes.get(name) ?? 0;
  const isUnclear =
    hasOtherUse || isMixed || namesakes === 0 || (namesakes > 1 && all.some(({ owner }) => owner === name));
  if (isUnclear && reachesDecorators(project, script)) throw doubt();
  // In the class's own file, the checker reads what is still written with `@`.
  const own = all.filter(({ owner, isSyntax }) => owner === name && !(isSyntax && file === script));
  return own.flatMap(({ callee, args, method, parameter, text, location }) => {
    const module = callee && (callee.specifier === script ? script : scriptAt(project, callee.specifier, script));
    const isKilnsOwn = callee !== undefined && isDecoratorsSpecifier(callee.specifier);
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

/** Whether a file's package depends on Kiln, or on a package that does. */
export function dependsOnKiln(project: Project, file: string): boolean {
  const needed = dependenciesOf(project.files.packageOf(file));
  return needed.some((name) => isKilnSpecifier(name) || isBuiltOnKiln(project, name, file));
}

function isBuiltOnKiln({ files }: Project, name: string, from: string): boolean {
  const manifest = files.inNodeModules(`${name}/package.json`, path.dirname(from));
  return manifest !== undefined && dependenciesOf(files.packageOf(manifest)).some(isKilnSpecifier);
}

function dependenciesOf(manifest: Manifest | undefined): string[] {
  return Object.keys({ ...manifest?.dependencies, ...manifest?.peerDependencies });
}

function scriptAt(project: Project, specifier: string, from: string): string | undefined {
  return project.resolver.resolve(specifier, from, project.verbOf(from))?.module;
}
