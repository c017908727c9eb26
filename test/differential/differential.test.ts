import { testSeeds } from './suite.js';

testSeeds(1, 8, 2);
