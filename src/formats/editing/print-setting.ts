// One setting as each format writes it, for a hint and for an edit alike.
import type { ServiceSetting, Setting } from '../../support/config-addition.js';
import { isCode } from '../../support/file-kinds.js';

const PLAIN = /^(?!(?:true|false|null)$)(?:[A-Za-z_$][\w$]*|\d+)$/i;

export function isServiceSetting(setting: Setting): setting is ServiceSetting {
  return 'name' in setting;
}

/** In the format of `file`; in YAML for any format that has no way of its own here. */
export function printSetting(file: string, setting: Setting): string {
  if (isCode(file)) return scriptSetting(setting);
  return isXml(file) ? xmlSetting(setting) : yamlSetting(setting);
}

export function isXml(file: string): boolean {
  return /\.xml$/i.test(file);
}

export function yamlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function yamlSetting(setting: Setting): string {
  const value = yamlValue(setting);
  return `${setting.key}: ${isServiceSetting(setting) ? `{ ${yamlWord(setting.name)}: ${value} }` : value}`;
}

export function yamlValue(setting: Setting): string {
  if (!isServiceSetting(setting)) return yamlWord(setting.value);
  const { value, through } = setting;
  if (through) return `!service_${through} ${yamlText(`@${String(value)}`)}`;
  return typeof value === 'string' ? yamlReference(value) : `[${value.map(yamlReference).join(', ')}]`;
}

/** In a value, "@@" starts text. */
export function yamlReference(id: string): string {
  return id.startsWith('@') ? `!reference ${yamlText(id)}` : yamlText(`@${id}`);
}

export function yamlWord(text: string): string {
  return PLAIN.test(text) ? text : yamlText(text);
}

/** An attribute or an element. `prefix` is that of Kiln's namespace, with its colon. */
export function xmlSetting(setting: Setting, prefix = ''): string {
  if (!isServiceSetting(setting)) return `${setting.key}=${xmlText(setting.value)}`;
  const { key, name, value } = setting;
  const tag = prefix + (key === 'properties' ? 'property' : 'argument');
  const start = `<${tag} ${key === 'properties' ? 'name' : 'key'}=${xmlText(name)}`;
  const service = (id: string): string =>
    `type="service${setting.through ? `_${setting.through}` : ''}" id=${xmlText(id)} />`;
  if (typeof value === 'string') return `${start} ${service(value)}`;
  return `${start} type="collection">${value.map((id) => `<${tag} ${service(id)}`).join('')}</${tag}>`;
}

export function xmlText(text: string): string {
  return `"${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;')}"`;
}

/** The function of Kiln's that a script needs for a setting. */
export function helperFor({ through }: ServiceSetting): string {
  return through === undefined ? 'ref' : through === 'closure' ? 'serviceClosure' : 'serviceFactory';
}

/** A call on a definition. `localName` gives the name under which the file has one of Kiln's functions. */
export function scriptSetting(setting: Setting, quote = "'", localName = (helper: string): string => helper): string {
  if (!isServiceSetting(setting)) return `.${setting.key}(${scriptText(setting.value, quote)})`;
  const { key, name, value } = setting;
  const service = (id: string): string => `${localName(helperFor(setting))}(${scriptText(id, quote)})`;
  const given = typeof value === 'string' ? service(value) : `[${value.map(service).join(', ')}]`;
  return `.${key === 'properties' ? 'property' : 'arg'}(${scriptText(name, quote)}, ${given})`;
}

export function scriptText(text: string, quote: string): string {
  return quote + JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'") + quote;
}
