import { testSeeds } from './suite.js';

testSeeds(9, 40, 6);
