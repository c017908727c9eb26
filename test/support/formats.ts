import fs from 'node:fs';
import path from 'node:path';
import { BuildError, ContainerBuilder, Extension, type Fault } from 'kiln-di';
import { errorOf, project, ROOT } from './project.js';

const SAMPLES = path.join(ROOT, 'fixtures/samples');
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const SHOP = 'xmlns:shop="http://example.org/schema/dic/shop"';

type Pass = (builder: ContainerBuilder) => unknown;

/** Sets the parameter `shop.configs` to the blocks that it is given. */
export class ShopExtension extends Extension {
  readonly alias = 'shop';

  load(configs: unknown[], builder: ContainerBuilder) {
    builder.setParameter('shop.configs', configs);
  }
}

/** A new folder with these files beside `shop.mjs`. */
export function folderWith(files: Record<string, string | Buffer>) {
  return project({ 'shop.mjs': sample('shop.mjs'), ...files });
}

export function sample(name: string) {
  return fs.readFileSync(path.join(SAMPLES, name), 'utf8');
}

export async function compileFile(file: string, environment?: string, pass?: Pass): Promise<any> {
  const builder = new ContainerBuilder({ projectDir: path.dirname(file), environment });
  builder.registerExtension(new ShopExtension());
  if (pass) builder.addCompilerPass({ process: (compiling) => void pass(compiling) });
  await builder.load(file);
  return builder.compile({ env: {} });
}

export function compileText(name: string, content: string | Buffer, environment?: string, pass?: Pass) {
  return compileFile(path.join(folderWith({ [name]: content }), name), environment, pass);
}

/** The parameter `value` of a file. */
export async function valueOf(name: string, content: string | Buffer) {
  return (await compileText(name, content)).getParameter('value');
}

export async function faultsOf(work: Promise<unknown>): Promise<readonly Fault[]> {
  const error = await errorOf(() => work);
  if (error instanceof BuildError) return error.faults;
  throw error;
}

/** A file's faults, one on a line: `CODE line:column message hint`. */
export async function refusalOf(name: string, content: string | Buffer) {
  return linesOf(await faultsOf(compileText(name, content)));
}

/** The warnings of loading a file, as `refusalOf` shows faults. */
export async function warningsOf(name: string, content: string | Buffer) {
  const builder = new ContainerBuilder({ projectDir: folderWith({ [name]: content }) });
  await builder.load(name);
  return linesOf(builder.getWarnings());
}

function linesOf(faults: readonly Fault[]) {
  return faults
    .map(({ code, location, message, hint = '' }) => `${code} ${location?.line}:${location?.column} ${message} ${hint}`)
    .join('\n');
}

export function container(body: string) {
  return `<container xmlns="urn:kiln:services" ${XSI} ${SHOP}>\n${body}\n</container>`;
}

/** What the container of the sample files holds, as plain data. */
export function describeShop(shop: any) {
  const { args, calls, title } = shop.get('till');
  const [[senders, locator], [mailer, add]] = calls;
  add('closure');
  const parameters = ['title', 'retries', 'ratio', 'digits', 'handle', 'method', 'limits', 'footer', 'shop.configs'];
  return JSON.parse(
    JSON.stringify({
      parameters: parameters.map((name) => shop.getParameter(name)),
      till: { args, title, senders: [...senders], database: locator.get('db'), mailer: mailer() },
      isTransient: shop.get('till') !== shop.get('till'),
      settings: shop.get('settings'),
      pipeline: shop.get('pipeline'),
    }),
  );
}
