import {
  newBlock,
  newDeclarations,
  type Block,
  type Declarations,
  type ParameterDeclaration,
  type ParseOptions,
} from '../../model/declarations.js';
import { toScopeLevels } from '../../model/lifetime.js';
import { fail } from '../../support/fault.js';
import type { SourceFile } from '../../support/source-location.js';
import { FileFaults, quoteText, refuseCodeFence } from '../syntax/file-faults.js';
import { IMPORT, readImport } from '../syntax/service-settings.js';
import { KILN_NAMESPACE } from '../../model/xml-vocabulary.js';
import { readExtension } from './read-extension.js';
import { XmlServiceReader } from './service-reader.js';
import { keyOf, TYPED, type XmlValueReader } from './value-reader.js';
import { attributeOf, isForeign, isOurs, shapeOf, XmlFile } from './xml-file.js';
import { readXmlTree, type XmlElement } from './xml-tree.js';
import { trimXml } from '../../model/xml-vocabulary.js';
import { invalid } from '../syntax/file-faults.js';

const SECTIONS = ['extensions', 'scopes', 'imports', 'parameters', 'services'];
const DEPRECATION = ['deprecated', 'deprecated_package', 'deprecated_version'];

export function parseXml(source: SourceFile, options: ParseOptions = {}): Declarations {
  refuseCodeFence(source);
  const declarations = newDeclarations(source.file);
  const root = readXmlTree(source, options.comments ? declarations.comments : undefined);
  if (!root) return declarations;

  const file = new XmlFile(source, new FileFaults(declarations.warnings));
  const reader = new XmlServiceReader(file);
  checkRoot(root, file);
  file.fields(root, shapeOf('container'));
  const children = file.onlyChildren(root, [...SECTIONS, 'when']);
  readBlock(root, children, declarations, reader);
  file.faults.each(children, (child) => {
    if (child.name !== 'when') return;
    file.fields(child, shapeOf('when', ['env']));
    const block = { ...newBlock(), environment: file.required(child, 'env'), location: file.at(child) };
    readBlock(child, file.onlyChildren(child, SECTIONS), block, reader);
    declarations.whens.push(block);
  });
  file.faults.throwIfAny();
  return declarations;
}

function checkRoot(root: XmlElement, file: XmlFile): void {
  const hint = `Start the file with <container xmlns="${KILN_NAMESPACE}">.`;
  if (root.name !== 'container') {
    fail('UNKNOWN_KEY', `The root element is <${root.name}>, not <container>.`, file.at(root), hint);
  }
  if (isOurs(root)) return;
  const problem = root.namespace ? `has the xmlns ${quoteText(root.namespace)}, which is not Kiln's` : 'has no xmlns';
  fail('INVALID_NAMESPACE', `<container> ${problem}.`, file.at(root), hint);
}

function readBlock(parent: XmlElement, children: readonly XmlElement[], block: Block, reader: XmlServiceReader): void {
  const { file, values } = reader;
  const { faults } = file;
  const [extensions, scopes, imports, parameters, services] = SECTIONS.map((name) => {
    const section = file.single(children, name);
    if (section) file.fields(section, shapeOf(name));
    return section;
  });

  faults.each(extensions ? file.onlyChildren(extensions, ['extension']) : [], (element) => {
    file.fields(element, shapeOf('extension'));
    const location = file.at(element);
    const reference =
      trimXml(file.text(element)) || invalid('<extension> needs a package or a code reference as its text.', location);
    block.registrations.push({ reference, location });
  });
  faults.each(scopes ? [scopes] : [], (section) => {
    const names = file.onlyChildren(section, ['scope']).map((element) => {
      file.fields(element, shapeOf('scope'));
      return trimXml(file.text(element));
    });
    block.scopes.push(toScopeLevels(names, file.at(section)));
  });
  faults.each(imports ? file.onlyChildren(imports, ['import']) : [], (element) => {
    file.onlyChildren(element, []);
    block.imports.push(readImport(file.fields(element, IMPORT), file.at(element)));
  });
  for (const element of parameters ? file.onlyChildren(parameters, ['parameter', ...TYPED]) : []) {
    faults.about('Parameter', keyOf(element), () => block.parameters.push(readParameter(element, values)));
  }
  for (const element of parent.children.filter(isForeign)) {
    faults.about('Extension', element.namespace, () => block.extensions.push(readExtension(element, parent, values)));
  }
  if (services) reader.readServices(services, block);
}

function readParameter(element: XmlElement, values: XmlValueReader): ParameterDeclaration {
  const name = keyOf(element) ?? values.file.required(element, 'key');
  const parameter = { name, value: values.read(element, DEPRECATION), location: values.file.at(element) };
  const details = DEPRECATION.map((key) => attributeOf(element, key.replace('_', '-')));
  if (details.every((detail) => detail === undefined) || details[0] === 'false') return parameter;
  const [message, packageName, version] = details.map((detail) => detail || undefined);
  return {
    ...parameter,
    deprecated: { package: packageName, version, message: message === 'true' ? undefined : message },
  };
}
