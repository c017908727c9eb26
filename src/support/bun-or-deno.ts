/** They say that they are Node too, and differ in how they load modules and start processes. */
export const IS_BUN_OR_DENO = 'bun' in process.versions || 'deno' in process.versions;
