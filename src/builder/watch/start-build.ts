import { requirePacked } from '../../support/module-pack.js';

requirePacked('builder/watch/build-script.js');
