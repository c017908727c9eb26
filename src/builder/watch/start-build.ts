import { requirePacked } from '../../support/module-pack.js';

requirePacked('builder/watch/dump-script.js');
