// Runs the job in its first argument, and prints what it measured as one line of JSON. Times are in milliseconds.
const job = JSON.parse(process.argv[2]);

try {
  const worker = await import(`./${job.worker}.js`);
  console.log(JSON.stringify((await worker[job.measure](job)) ?? {}));
} catch (error) {
  console.log(JSON.stringify(describe(error)));
}

function describe(error) {
  if (/Maximum call stack/.test(`${error?.message} ${error?.cause?.message}`)) return { failure: 'overflows' };
  return { failure: 'failed', detail: String(error?.stack ?? error).slice(0, 2000) };
}
