// Preloaded into a build. Each of its Node processes adds its peak resident size, in bytes, to a file.
process.on('exit', () => {
  require('node:fs').appendFileSync(process.env.PEAK_MEMORY_FILE, `${process.resourceUsage().maxRSS * 1024}\n`);
});
