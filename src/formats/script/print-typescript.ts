import type { Block, Declarations, ServiceDeclaration } from '../../model/declarations.js';
import { newSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import { placeComments } from '../printing/place-comments.js';
import { PrintContext, type PrintOptions } from '../printing/print-context.js';
import { array, call, chain, commentLines, layOut, spellString, type ScriptNode } from './script-layout.js';
import { deprecationOf, flagCalls, options, ScriptValues, string } from './script-values.js';

export interface ScriptOptions extends PrintOptions {
  /** Write `require` and `module.exports`. */
  readonly commonJs?: boolean;
}

/** Writes TypeScript or JavaScript. Classes stay `specifier#Export` references, which mean just what they meant before. */
export function printTypeScript(declarations: Declarations, printOptions: ScriptOptions): string {
  const values = new ScriptValues(
    new PrintContext(declarations, printOptions),
    /\.[cm]?ts$/i.test(printOptions.outFile),
  );
  const main = sectionsOf(declarations, values);
  const whens = declarations.whens.map((when) => ({
    opening: chain(`config.when(${spellString(when.environment)}, (config) => {`, [], when.location),
    sections: sectionsOf(when, values),
  }));
  const statements = [...main.flat(), ...whens.flatMap(({ opening, sections }) => [opening, ...sections.flat()])];
  const { header, footer } = placeComments(declarations.comments, statements, (code) => code.parts);

  const body = [
    layOutSections(main, '  '),
    ...whens.map(({ opening, sections }) => lines([layOut(opening, '  '), layOutSections(sections, '    '), '  });'])),
    lines(commentLines(footer, '  ')),
  ];
  const names = [...values.helpers, 'defineConfig'].sort().join(', ');
  const [imports, exported] = printOptions.commonJs
    ? [`const { ${names} } = require('kiln-di');`, 'module.exports =']
    : [`import { ${names} } from 'kiln-di';`, 'export default'];
  const definition = lines([`${exported} defineConfig((config) => {`, paragraphs(body), '});']);
  return `${paragraphs([lines(commentLines(header)), imports, definition])}\n`;
}

function lines(all: readonly string[]): string {
  return all.filter(Boolean).join('\n');
}

function paragraphs(all: readonly string[]): string {
  return all.filter(Boolean).join('\n\n');
}

/** A statement of several lines stands apart. */
function layOutSections(sections: readonly ScriptNode[][], indent: string): string {
  const layOutSection = (section: readonly ScriptNode[]): string => {
    const statements = section.map((statement) => `${layOut(statement, indent)};`);
    const isApart = (index: number): boolean =>
      statements[index]!.includes('\n') || statements[index - 1]!.includes('\n');
    return statements
      .map((statement, index) => (index > 0 && isApart(index) ? `\n${statement}` : statement))
      .join('\n');
  };
  return paragraphs(sections.map(layOutSection));
}

function statement(
  method: string,
  parts: readonly ScriptNode[],
  location: SourceLocation,
  more: readonly ScriptNode[] = [],
): ScriptNode {
  return chain('config', [call(`.${method}`, parts), ...more], location);
}

function sectionsOf(block: Block, values: ScriptValues): ScriptNode[][] {
  const { context } = values;
  const { defaults } = block;
  return [
    block.registrations.map((each) =>
      statement('registerExtension', [string(context.registration(each))], each.location),
    ),
    block.scopes.map(({ names, location }) => statement('scopes', [array(names.map(string))], location)),
    block.imports.map(({ resource, type, ignoreErrors, location }) =>
      statement('import', [string(context.path(resource)), ...options({ type, ignoreErrors })], location),
    ),
    block.parameters.map((parameter) => {
      const details = options({ deprecated: parameter.deprecated && deprecationOf(parameter.deprecated) });
      return statement(
        'setParameter',
        [string(parameter.name), values.value(context.parameterValue(parameter)), ...details],
        parameter.location,
      );
    }),
    block.extensions.map((extension) => {
      const config = { ...values.value(extension.config), location: undefined };
      return statement('loadFromExtension', [string(context.alias(extension)), config], extension.location);
    }),
    defaults
      ? [statement('defaults', [], defaults.location, values.specCalls({ ...newSpec(defaults.location), ...defaults }))]
      : [],
    block.instanceof.map(({ type, spec }) =>
      statement('instanceof', [string(context.code(type))], spec.location, values.specCalls(spec)),
    ),
    block.services.map((service) => serviceStatement(service, values)),
  ];
}

function serviceStatement(service: ServiceDeclaration, values: ScriptValues): ScriptNode {
  const { context } = values;
  if (service.kind === 'alias') {
    const { target, deprecated, location } = service.alias;
    const more = [
      ...flagCalls(service.alias),
      ...(deprecated ? [call('.deprecated', [deprecationOf(deprecated)])] : []),
    ];
    return statement(
      'setAlias',
      [values.id(service.id, location), values.id(target.id, target.location)],
      location,
      more,
    );
  }
  const { spec } = service;
  const opening = (method: string, parts: ScriptNode[]): ScriptNode =>
    statement(method, parts, spec.location, values.specCalls(spec));
  if (service.kind === 'resource') {
    const exclude =
      service.exclude.length > 0 ? array(service.exclude.map((pattern) => string(context.path(pattern)))) : undefined;
    const patterns = service.factories?.map(string) ?? [];
    const factories = patterns.length > 1 ? array(patterns) : patterns[0];
    return opening('resource', [string(context.path(service.resource)), ...options({ exclude, factories })]);
  }
  const id = values.id(service.id, spec.location);
  if (!spec.stack) return opening('register', [id, ...values.classOf(spec)]);
  return opening('stack', [
    id,
    array(spec.stack.map((layer) => values.value({ kind: 'inline', spec: layer, location: layer.location }))),
  ]);
}
