import {
  newBlock,
  newDeclarations,
  type Block,
  type Comment,
  type Declarations,
  type ImportDeclaration,
  type ParameterDeclaration,
} from '../../model/declarations.js';
import type { SourceFile } from '../../support/source-location.js';
import { isNull, type DataEntry, type DataNode } from '../syntax/data-node.js';
import { Fields, type Shape } from '../syntax/fields.js';
import { FileFaults, invalid } from '../syntax/file-faults.js';
import { IMPORT, readDeprecation, readImport } from '../syntax/service-settings.js';
import { entriesOf, itemsOf, readName } from './node-shapes.js';
import { YamlServiceReader } from './service-reader.js';
import { readInert } from './value-reader.js';

const WHEN = 'when@';
const DEPRECATED_PARAMETER: Shape = { name: '!deprecated', keys: ['value', 'package', 'version', 'message'] };

/** Reads the data that `parse` gives in the YAML vocabulary, and throws all the faults of both steps together. */
export function readDocument(
  source: SourceFile,
  parse: (faults: FileFaults, comments: Comment[]) => DataNode | undefined,
): Declarations {
  const declarations = newDeclarations(source.file);
  const faults = new FileFaults(declarations.warnings);
  const reader = new YamlServiceReader(faults);
  faults.attempt(() => {
    const root = parse(faults, declarations.comments);
    for (const entry of root ? entriesOf(root, 'A services file') : []) {
      if (entry.key === '$schema') continue;
      faults.attempt(() => {
        if (entry.key.startsWith(WHEN)) readWhen(entry, declarations, reader);
        else readSection(entry, declarations, reader);
      });
    }
  });
  faults.throwIfAny();
  return declarations;
}

function readWhen({ key, value, location }: DataEntry, declarations: Declarations, reader: YamlServiceReader): void {
  if (key === WHEN) invalid('"when@" needs the name of an environment.', location, 'Write "when@prod", for example.');
  for (const node of blocksIn(value)) {
    const block = {
      ...newBlock(),
      environment: key.slice(WHEN.length),
      location: node === value ? location : node.location,
    };
    declarations.whens.push(block);
    reader.faults.each(entriesOf(node, `"${key}"`), (entry) => {
      if (entry.key.startsWith(WHEN)) invalid('A "when@" block cannot be inside another.', entry.location);
      readSection(entry, block, reader);
    });
  }
}

/** A key cannot be repeated as an XML element can, so `!blocks` lists what each repeat would hold. */
function blocksIn(node: DataNode): readonly DataNode[] {
  return node.kind === 'tag' && node.tag === '!blocks' ? itemsOf(node.value, '!blocks') : [node];
}

function readSection({ key, value, location }: DataEntry, block: Block, reader: YamlServiceReader): void {
  const { faults } = reader;
  switch (key) {
    case 'imports':
      faults.each(itemsOf(value, '"imports"'), (item) => block.imports.push(readImportItem(item, faults)));
      return;
    case 'parameters':
      for (const entry of entriesOf(value, '"parameters"')) {
        faults.about('Parameter', entry.key, () => block.parameters.push(readParameter(entry, reader)));
      }
      return;
    case 'services':
      for (const entry of entriesOf(value, '"services"')) reader.readEntry(entry, block);
      return;
    default:
      faults.about('Extension', key, () => {
        for (const node of blocksIn(value)) {
          const config = readInert(
            isNull(node) ? { kind: 'map', entries: [], location } : node,
            'extension',
            reader.values,
          );
          block.extensions.push({
            target: { alias: key },
            config,
            location: node === value ? location : node.location,
          });
        }
      });
  }
}

function readImportItem(item: DataNode, faults: FileFaults): ImportDeclaration {
  if (item.kind === 'map') return readImport(new Fields(item.entries, IMPORT, faults), item.location);
  return { resource: readName(item, 'An import'), location: item.location };
}

function readParameter(
  { key: name, value: node, location }: DataEntry,
  reader: YamlServiceReader,
): ParameterDeclaration {
  if (node.kind !== 'tag' || node.tag !== '!deprecated') return { name, value: reader.values.read(node), location };
  const fields = new Fields(entriesOf(node.value, '!deprecated'), DEPRECATED_PARAMETER, reader.faults);
  const value = fields.entry('value')?.value ?? invalid('!deprecated needs the parameter\'s "value".', node.location);
  return { name, value: reader.values.read(value), deprecated: readDeprecation(fields), location };
}
