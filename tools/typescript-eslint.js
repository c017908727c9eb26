module.exports = require('typescript-eslint');
