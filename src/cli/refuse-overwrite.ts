export { presentText, refuseModule, refuseOverwrite, refuseSource } from '../builder/refuse-overwrite.js';
