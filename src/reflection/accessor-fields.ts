import type * as t from '@babel/types';
import { childrenOf, parseProgram } from './syntax.js';

/** With legacy decorators swc leaves `accessor` fields as they are, and Node cannot run them. */
export function withAccessorsSpelledOut(text: string, file: string): string {
  const lastFirst = accessorsIn(text, file)
    .filter((field) => !field.abstract)
    .sort((a, b) => b.key.start! - a.key.start!);
  return lastFirst.reduce((result, { key, computed, typeAnnotation, static: isStatic }, index) => {
    const start = text.lastIndexOf('accessor', key.start! - 'accessor'.length);
    const nameEnd = computed ? text.indexOf(']', key.end!) + 1 : key.end!;
    const name = text.slice(start + 'accessor'.length, nameEnd);
    const type = typeAnnotation ? text.slice(typeAnnotation.start!, typeAnnotation.end!) : '';
    const [slot, modifier] = [`#accessor${index}`, isStatic ? 'static ' : ''];
    const getter = `get${name}()${type} { return this.${slot}; }`;
    const setter = `${modifier}set${name}(value) { this.${slot} = value; }`;
    return `${result.slice(0, start)}${getter} ${setter} ${modifier}${slot}${result.slice(typeAnnotation?.end ?? nameEnd)}`;
  }, text);
}

function accessorsIn(text: string, file: string): t.ClassAccessorProperty[] {
  const nodes: t.Node[] = [];
  try {
    nodes.push(parseProgram(text, file).program);
  } catch {
    // swc will say what is wrong.
  }
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes.filter((node) => node.type === 'ClassAccessorProperty');
}
