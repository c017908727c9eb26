import { testSeeds } from './suite.js';

testSeeds(9, 80, 4, ['CAPTIVE_DEPENDENCY', 'SERVICE_OFF']);
