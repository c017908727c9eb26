import { isDeclarationFile } from './file-kinds.js';

const DECLARES_ELSEWHERE =
  /\bdeclare\s+(?:global\b|module\s*['"]|\/[*/])|\bexport\s+as\s+namespace\b|^\/\/\/\s*<reference/m;
const IS_MODULE = /^\s*(?:import|export)\b/m;

/** Whether a TypeScript file may declare something for files that do not import it. One too many does no harm. */
export function mayBeAmbient(file: string, text = ''): boolean {
  if (DECLARES_ELSEWHERE.test(text)) return true;
  const before = text.slice(0, IS_MODULE.exec(text)?.index);
  const mayBeInText = before.lastIndexOf('/*') > before.lastIndexOf('*/') || before.includes('`');
  const mayBeScript = before === text || mayBeInText;
  return mayBeScript && (isDeclarationFile(file) || /(?:^|\*\/\s*)(?:interface|type|declare)\s/m.test(text));
}
