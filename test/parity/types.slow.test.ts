import { typeCases } from './subjects.js';
import { testParity } from './suite.js';

testParity(typeCases());
