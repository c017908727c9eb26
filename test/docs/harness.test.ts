import { runPage } from './run-page.js';

const page = (...blocks: [info: string, text: string][]) =>
  blocks.map(([info, text]) => `\`\`\`${info}\n${text}\n\`\`\`\n`).join('\n');

test.each([
  ['a block that nothing runs', page(['xml', '<a/>']), /Nothing runs the block at line 1/],
  ['an indented block', '- item\n  ```sh\n  true\n  ```', /indented/],
  ['a file that nothing reads', page(['yaml', '# a.yaml']), /Nothing reads the file/],
  ['a command that fails', page(['sh', 'false\ntrue']), /exited with 1/],
  ['a command that should fail', page(['sh fails', 'true']), /exited with 0/],
  ['an install from the registry', page(['sh', 'echo npm install kiln-di']), /Name the tarball/],
  ['other output', page(['sh', 'echo a b'], ['text', 'a ... c']), /printed something else/],
  ['a wrong value', page(['js', '1 + 1; // → 3']), /2 !== 3/],
  ['a missing error', page(['js', '1; // throws DISPOSED']), /Missing expected rejection/],
  ['a claim about no expression', page(['js', 'const a = 1; // → 1']), /does not follow/],
  ['a type error', page(['ts', 'const a: string = 1;']), /TS2322/],
  [
    'spellings that differ',
    page(['yaml', 'parameters: { a: 1 }'], ['xml', '<parameters><parameter key="a">2</parameter></parameters>']),
    /strictly equal/,
  ],
])('%s fails its page', (_, markdown, message) => {
  expect(() => runPage(markdown)).toThrow(message);
});
