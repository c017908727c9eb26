import { isQuick } from './quick.js';
import { conformanceCases, faults, hosts, samples } from './subjects.js';
import { testParity } from './suite.js';

testParity([...samples(), ...hosts(), ...faults(), ...conformanceCases()].filter(isQuick));
