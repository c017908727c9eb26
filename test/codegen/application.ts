import { execFileSync } from 'node:child_process';
import { ContainerBuilder } from 'kiln-di';
import { project, writeFiles } from '../support/project.js';

const NAMES = ['Db', 'Users', 'Orders', 'Pdf', 'Router', 'Visit', 'Cart', 'Audit', 'Upper', 'Level'];

export const SERVICES = `
parameters: {level: !const ./level.cjs#Level, region: '%env(upper:REGION)%'}
services:
  _defaults: {public: true}
  db: {class: ./db.cjs#Db, public: false, init: start}
  ./users.cjs#Users: {arguments: ['@db', '@pdf']}
  orders: {class: ./orders.cjs#Orders, arguments: ['@db', !service_closure '@audit'], shared: false}
  audit: {class: ./audit.cjs#Audit, public: false}
  pdf: {class: ./pdf.cjs#Pdf, lazy: true}
  router: {class: ./router.cjs#Router, arguments: [!service_locator ['@Users', '@orders']]}
  visit: {class: ./visit.cjs#Visit, synthetic: true, lifetime: scoped}
  cart: {class: ./cart.cjs#Cart, lifetime: scoped, arguments: ['@visit', '@orders']}
  upper: {class: ./upper.cjs#Upper, public: false, tags: [{name: kiln.env_processor, prefix: upper}]}`;

/** A project with one module for each class, each of which notes in `globalThis.imported` that it ran. */
export async function application(services = SERVICES, files = {}) {
  const modules = NAMES.map((name) => [
    `${name.toLowerCase()}.cjs`,
    `(globalThis.imported ??= []).push('${name}');
     if (globalThis.broken === '${name}') throw new Error('not now');
     class ${name} { constructor(...args) { this.args = args; } async start() {} process(text) { return text.toUpperCase(); } }
     exports.${name} = ${name};`,
  ]);
  const dir = project({ ...Object.fromEntries(modules), 'services.yaml': services, ...files });
  const builder = new ContainerBuilder({ projectDir: dir });
  await builder.load('services.yaml');
  return { dir, builder, run: (dump: string, script: string) => run(dir, dump, script) };
}

/** Runs a script in a new process. In it, `news()` gives the modules that ran since its last call. */
function run(dir: string, dump: string, script: string) {
  writeFiles(dir, {
    'main.mjs': `
      import assert from 'node:assert/strict';
      import { createContainer } from './${dump}';
      const news = () => (globalThis.imported ?? []).splice(0).sort().join(' ');
      ${script}
      console.log('done');`,
  });
  expect(execFileSync(process.execPath, ['main.mjs'], { cwd: dir, encoding: 'utf8', stdio: 'pipe' })).toBe('done\n');
}
