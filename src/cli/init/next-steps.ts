import { importLine } from './dump-file.js';
import { installedPackage } from './installed-packages.js';
import type { Survey } from './survey.js';
import { SERVICES_FILE } from './templates.js';
import type { Toolchain, Tools } from './toolchains.js';

/** The scripts that need a dump, if the project has them. */
const NEED_DUMP = ['dev', 'build', 'deploy'];

/** What is left for the user to do, since `init` edits no config file of theirs. */
export function nextSteps(project: Survey, tools: Tools, dumpFile: string): string {
  const { toolchain, testRunner } = tools;
  const run = toolchain.run ?? 'npm run';
  const steps = [
    ...(installedPackage('kiln-di') ? [] : ['Install kiln-di in this project.']),
    `In ${SERVICES_FILE}, see that each service which the application will get from the container is public.`,
    `Run "${run} kiln:dump" to write ${dumpFile}.`,
    `In src, write: ${importLine(project, toolchain, dumpFile)}`,
    ...(toolchain.plugin ? [pluginStep(project, tools, toolchain, dumpFile)] : scriptSteps(project, run)),
    ...(testRunner ? [pluginStep(project, tools, testRunner, dumpFile)] : []),
  ];
  const lines = steps.map((step, index) => `  ${index + 1}. ${step.replaceAll('\n', '\n       ')}`);
  return [`Next, for ${toolchain.name}:`, ...lines].join('\n');
}

function pluginStep({ isEsm }: Survey, { configOf }: Tools, tool: Toolchain, dumpFile: string): string {
  const config = configOf(tool);
  const isCommonJs =
    config?.endsWith('.cjs') || (tool.plugin === 'webpack' && !isEsm && !/\.m?ts$|\.mjs$/.test(config ?? ''));
  const specifier = `'kiln-di/${tool.plugin}'`;
  return [
    `To dump on every build and every edit, add the plugin to ${config ?? `the options of ${tool.name}`}:`,
    isCommonJs ? `const kiln = require(${specifier});` : `import kiln from ${specifier};`,
    `plugins: [kiln({ out: '${dumpFile}' })]`,
  ].join('\n');
}

function scriptSteps({ scripts }: Survey, run: string): string[] {
  const present = NEED_DUMP.filter((name) => Object.hasOwn(scripts, name));
  const hooks = (present.length > 0 ? present : ['build']).map((name) => `"pre${name}": "${run} kiln:dump"`);
  return [
    `To dump before the project's own scripts, add to "scripts" in package.json:\n${hooks.join(',\n')}`,
    `To dump on every edit, keep "${run} kiln:watch" running.`,
  ];
}
