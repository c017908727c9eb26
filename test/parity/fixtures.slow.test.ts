import { isSlow } from './quick.js';
import { conformanceCases, examples, faults, hosts, samples } from './subjects.js';
import { testParity } from './suite.js';

testParity([...samples(), ...hosts(), ...faults(), ...conformanceCases(), ...examples()].filter(isSlow));
