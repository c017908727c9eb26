import type { TypeArgument } from '../../model/service-spec.js';
import { refuseTypeArgument, toTypeArgument } from '../../model/type-argument.js';
import { describeNode, stringIn, type DataNode } from '../syntax/data-node.js';
import type { FileFaults } from '../syntax/file-faults.js';
import { itemsOf } from './node-shapes.js';

/** An empty list says nothing, as in XML, which has no way to write one. */
export function readTypeArguments(node: DataNode, faults: FileFaults): TypeArgument[] | undefined {
  const all = faults.each(itemsOf(node, '"type_arguments"'), readTypeArgument);
  return all.length > 0 ? all : undefined;
}

function readTypeArgument(node: DataNode): TypeArgument {
  const { location } = node;
  if (node.kind === 'given' && node.value.kind === 'constant') {
    const { code } = node.value;
    return toTypeArgument(code.kind === 'given' ? code.value : code.reference, location);
  }
  if (node.kind === 'literal' && node.value === null) {
    // Without quotes, the keyword `null` is read as a value. So is an item that was left empty.
    return node.text === '' ? refuseTypeArgument('an empty item', location) : { type: 'null', location };
  }
  return toTypeArgument(stringIn(node) ?? refuseTypeArgument(describeNode(node), location), location);
}
