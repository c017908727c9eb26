// Runs the job in its first argument, and prints what it measured as one line of JSON. Times are in milliseconds.
import * as building from './building.js';
import * as resolving from './resolving.js';

const MEASURES = { ...building.MEASURES, ...resolving.MEASURES };
const job = JSON.parse(process.argv[2]);

try {
  console.log(JSON.stringify(await MEASURES[job.measure](job)));
} catch (error) {
  console.log(JSON.stringify(describe(error)));
}

function describe(error) {
  if (/Maximum call stack/.test(`${error?.message} ${error?.cause?.message}`)) return { failure: 'overflows' };
  const failure = error?.name === 'BuildError' ? `refused (${error.code})` : 'failed';
  return { failure, detail: String(error?.stack ?? error).slice(0, 2000) };
}
