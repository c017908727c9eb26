// Stands for tools/typescript.js. Inside Jest's sandbox, TypeScript would be loaded for each test file, and run slower.
const { nativeRequire } = require('../../src/support/outside-sandbox.js');

module.exports = nativeRequire(__filename)('../../tools/typescript.js');
