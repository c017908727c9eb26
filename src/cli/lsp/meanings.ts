import { findSite } from '../../analysis/find-site.js';
import type { Declared, Maker } from '../../analysis/source-browser.js';
import { exportPathOf, type ExportSite } from '../../model/code.js';
import { namesCode } from '../../model/id.js';
import type { ServiceEntry } from './build/messages.js';
import type { Placed } from './config-files.js';
import type { Owner } from './text/spot.js';
import type { Workspace } from './workspace.js';

/** What the names in one file stand for. */
export class Meanings {
  constructor(
    private readonly workspace: Workspace,
    private readonly file: string,
  ) {}

  /** The export that a code reference names, or that a bare name is short for. */
  siteOf(text: string, isId: boolean): ExportSite | undefined {
    if (isId && !namesCode(text)) return this.serviceOf(text)?.site;
    const { project } = this.workspace;
    // Under "extensions", a package's name stands for its entry of that name.
    const extension = /^[^.#]+$/.test(text) ? findSite(project, `${text}/extension`, this.file) : undefined;
    return extension ?? findSite(project, text, this.file);
  }

  siteAt({ kind, text }: Placed['spot']): ExportSite | undefined {
    return kind === 'id' || kind === 'code' ? this.siteOf(text, kind === 'id') : undefined;
  }

  serviceOf(id: string): ServiceEntry | undefined {
    const { wiring } = this.workspace;
    const named = wiring.named(id);
    if (!namesCode(id) || named.length > 0)
      return named.find(({ site }) => !site) ?? (named.length === 1 ? named[0] : undefined);
    const site = this.siteOf(id, true);
    const exact = site && wiring.all.services.find((each) => each.site && isSameSite(each.site, site));
    if (!site || exact) return exact;
    const declared = this.workspace.browser.declarationAt(site);
    return wiring.named(declared?.name ?? '').find((each) => each.site && this.isSameCode(each.site, site));
  }

  /** Whether two exports lead to one declaration. Only namesakes are worth asking the compiler about. */
  isSameCode(a: ExportSite, b: ExportSite): boolean {
    if (isSameSite(a, b)) return true;
    if (a.name !== b.name && a.name !== 'default' && b.name !== 'default') return false;
    const [first, second] = [a, b].map((site) => this.workspace.browser.declarationAt(site)?.location);
    return !!first && first.file === second?.file && first.line === second.line && first.column === second.column;
  }

  /** The parameters that an `argument` spot chooses from, or the methods that a `method` spot does. */
  membersAt(spot: Placed['spot']): Declared[] {
    if (spot.kind !== 'argument' && spot.kind !== 'method') return [];
    const { browser } = this.workspace;
    const { type, maker } = this.#codeOf(spot.owner);
    const holder = type ? { site: type } : maker;
    if (spot.kind === 'method') return holder ? browser.methodsOf(holder, spot.isStatic) : [];
    const callee = spot.method === undefined ? (maker ?? holder) : holder;
    return callee ? browser.parametersOf(callee, spot.method) : [];
  }

  /** The one of those that it names. */
  memberAt(spot: Placed['spot']): Declared | undefined {
    return this.membersAt(spot).find(({ name }) => name === spot.text.replace(/^\$/, ''));
  }

  /** What the text says comes first, since it may be newer than the last build. */
  #codeOf({ id, class: named, factory }: Owner): { type?: ExportSite; maker?: Maker } {
    const entry = id === undefined ? undefined : this.serviceOf(id);
    const built =
      entry && (entry.aliasOf === undefined || named === undefined) ? this.workspace.wiring.follow(entry) : undefined;
    const written = named ?? (id !== undefined && namesCode(id) && !built?.class && !built?.maker ? id : undefined);
    const type = written === undefined ? built?.class : this.siteOf(written, false);
    const [reference, method] = factory?.split('::') ?? [];
    const site = reference && this.siteOf(reference, false);
    if (site)
      return { type, maker: { site, member: method ? { kind: 'static', name: method } : { kind: 'function' } } };
    const isCalled = built?.maker && built.maker.member?.kind !== 'constructor';
    return { type, maker: isCalled ? built.maker : undefined };
  }
}

function isSameSite(a: ExportSite, b: ExportSite): boolean {
  return a.module === b.module && exportPathOf(a) === exportPathOf(b);
}
