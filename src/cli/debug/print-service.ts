import {
  keyOf,
  recordOf,
  settingsWhere,
  TRAITS,
  type MethodSetting,
  type SettingWhere,
} from '../../model/service-settings.js';
import { formatChain } from '../../runtime/chain.js';
import { visible } from '../graph/visible.js';
import { columns, stdout } from '../terminal.js';
import type { ArgumentDetails, Details, Summary } from './describe-service.js';

const WHEN: Record<Details['usedBy'][number]['when'], string> = {
  construct: 'to be constructed',
  setUp: 'to be set up',
  lazy: 'lazily',
  case: 'as a case',
  dependsOn: 'by depends_on',
};

const METHOD_LINES = settingsWhere({ kind: 'method', shown: 'line' });

type Line = readonly [label: string, text: string | undefined];

export function traitsOf(service: Summary): string[] {
  const traits = (['public', 'lazy', ...TRAITS, 'start', 'async', 'synthetic', 'deprecated'] as const).filter(
    (trait) => service[trait],
  );
  return [
    ...traits,
    ...(service.if ? [`if ${service.if}`] : []),
    ...(service.removedBy === undefined ? [] : ['removed']),
  ];
}

export function attributesText(attributes: unknown): string {
  return Object.entries(attributes as object)
    .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
    .join(', ');
}

export function detailsText(service: Details): string {
  const { definedAt } = service;
  const traits = [
    ...(service.public ? [] : ['private']),
    ...traitsOf({ ...service, if: undefined, start: undefined }),
    ...(service.autowire ? ['autowired'] : []),
  ];
  const lines: Record<SettingWhere<{ shown: 'line' }>, Line> & Record<string, Line> = {
    removedBy: ['Removed by', service.removedBy],
    definedAt: ['Defined at', definedAt && definedAt + (service.scanned ? ', by a scan' : '')],
    class: ['Class', service.class],
    factory: ['Factory', service.factory],
    typeArguments: ['Type arguments', service.typeArguments?.join(', ')],
    value: ['Value', service.value],
    switch: ['Switch', service.switch],
    if: ['If', service.if],
    neededWhen: ['Needed when', service.neededWhen?.join(', or ')],
    lifetime: ['Lifetime', lifetimeText(service)],
    traits: ['Traits', traits.join(', ')],
    lazyInterface: ['Lazy as', service.lazyInterface],
    aliases: ['Aliases', service.aliases.map((alias) => alias.id + (alias.public ? ' (public)' : '')).join(', ')],
    configurator: ['Configurator', service.configurator],
    dependsOn: ['Depends on', service.dependsOn?.join(', ')],
    start: ['Start', service.start === true ? 'built, with no call' : service.start ? `${service.start}()` : undefined],
    ...recordOf(METHOD_LINES, (name): Line => [labelOf(name), service[name] && `${service[name]}()`]),
    dispose: ['Dispose', disposalText(service)],
    env: ['Reads', service.env.map((expression) => `%env(${expression})%`).join(', ')],
    waitsFor: ['Waits for', service.waitsFor.join(', ')],
    deprecated: ['Deprecated', service.deprecated],
  };
  const facts = Object.values(lines).flatMap(([label, text]) => (text ? [[label, text]] : []));

  const users = service.usedBy.map(({ id, when, at }) => [id, WHEN[when], at ?? '']);
  return [
    section(service.id, facts),
    section(
      'Tags',
      service.tags.map(({ name, attributes }) => [name, attributesText(attributes)]),
    ),
    section('Cases', [
      ...(service.cases ?? []).map(({ value, service: chosen }) => [value, chosen]),
      ...(service.defaultCase ? [['(default)', service.defaultCase]] : []),
    ]),
    section('Arguments', service.arguments.map(argumentRow)),
    section('Properties', service.properties.map(argumentRow)),
    ...service.calls.map((call) =>
      section(`Calls ${call.method}()`, call.arguments.map(argumentRow), 'with no arguments'),
    ),
    section(
      'Intercepted by',
      (service.interceptors ?? []).map((each) => [
        each.with,
        each.methods?.map((name) => `${name}()`).join(', ') ?? '',
        each.options ?? '',
      ]),
    ),
    section('Used by', users, 'no other service'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function lifetimeText({ lifetime, decidedBy, switch: by }: Details): string {
  if (by) return 'that of the case it chooses';
  if (!decidedBy) return lifetime;
  if (decidedBy.length > 0) return `${lifetime} (auto: it needs ${formatChain(decidedBy)})`;
  return `${lifetime} (auto: ${lifetime === 'singleton' ? 'it needs nothing shorter-lived' : 'it has an outcome'})`;
}

function labelOf(name: MethodSetting): string {
  const words = keyOf(name).replaceAll('_', ' ');
  return words[0]!.toUpperCase() + words.slice(1);
}

function disposalText({ dispose, disposer }: Details): string | undefined {
  if (disposer) return `${disposer}(instance)`;
  if (typeof dispose === 'string') return `${dispose}()`;
  return dispose === false ? 'never' : undefined;
}

function argumentRow({ name, value, resolved, reason }: ArgumentDetails): string[] {
  return [name, resolved === undefined ? value : `${value} = ${resolved}`, reason];
}

function section(title: string, rows: readonly string[][], ifEmpty?: string): string {
  const lines = rows.length > 0 ? columns(rows) : ifEmpty && [ifEmpty];
  return lines ? [stdout.paint('bold', visible(title)), ...lines.map((line) => `  ${line}`)].join('\n') : '';
}
