// Builds each project that a JSON file lists, and sends the outcome of each to the parent process.
// A process of its own, because Kiln's hooks then load the projects, as they do for a user, and faster than Jest would.
const fs = require('node:fs');
const path = require('node:path');
const { ContainerBuilder, Extension } = require('kiln-di');

const [mode, jobsFile] = process.argv.slice(2);
const loadedFrom = mode === 'read' ? require('./loaded-modules.js').loadedFrom : () => [];

function extensionOf({ alias, namespace }) {
  return new (class extends Extension {
    alias = alias;
    namespace = namespace;
    load(configs, builder) {
      builder.setParameter(`${alias}.configs`, configs);
    }
  })();
}

async function build({ out, environment, extensions = [] }, entries) {
  const builder = new ContainerBuilder({ environment, importServices: mode === 'import' });
  for (const extension of extensions) builder.registerExtension(extensionOf(extension));
  try {
    for (const entry of entries) await builder.load(entry);
    await builder.dump(out);
    return { dump: fs.readFileSync(out, 'utf8'), faults: [], warnings: builder.getWarnings() };
  } catch (error) {
    if (!error.faults) return { crash: String(error.stack), faults: [], warnings: [] };
    return { faults: error.faults, warnings: builder.getWarnings() };
  }
}

/** A fault of an early step hides those of later steps, so the cases that are not yet refused are built again. */
async function buildBatch(job, entries) {
  const outcome = await build(job, entries);
  const said = outcome.faults.map(({ location, chain = [], message }) => [location?.file, ...chain, message].join(' '));
  const refused = new Set(said.map((text) => /\bcase\d+/.exec(text)?.[0]));
  const remaining = entries.filter((entry) => !refused.has(path.dirname(entry)));
  if (remaining.length === 0 || remaining.length === entries.length) return outcome;
  const rest = await buildBatch(job, remaining);
  return { ...rest, faults: [...outcome.faults, ...rest.faults], warnings: [...outcome.warnings, ...rest.warnings] };
}

const essentials = ({ code, message, location }) => ({ code, message, location });

async function main() {
  for (const job of JSON.parse(fs.readFileSync(jobsFile, 'utf8'))) {
    process.chdir(job.cwd);
    const { faults, warnings, ...rest } = await (job.isBatch ? buildBatch : build)(job, job.entries);
    const found = { faults: faults.map(essentials), warnings: warnings.map(essentials) };
    process.send({ ...rest, ...found, ran: loadedFrom(job.dir + path.sep) });
  }
}

main();
