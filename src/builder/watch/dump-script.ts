import { renderDump, type DumpRequest, type DumpResult } from '../render-dump.js';
import { serveBuilds, tell } from './serve-builds.js';

serveBuilds<DumpRequest, DumpResult>({
  async run(open, request) {
    const builder = await open();
    await tell('Compiling');
    return { dump: await renderDump(builder, request), faults: [] };
  },
  // A fault or a warning shows a line.
  outlastsIdleEdit: ({ dump }) => dump?.missingCode.length === 0,
});
