import { isDeepStrictEqual } from 'node:util';
import { callSite } from '../../support/call-site.js';
import type { Block, ExtensionBlock, WhenBlock } from '../../model/declarations.js';
import { fail } from '../../support/fault.js';
import { toPlain } from '../../model/plain-value.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { ScriptHost } from './configurator.js';

/** A block of an extension's config that a fluent builder is still writing. */
interface PendingBlock {
  readonly read: () => ExtensionBlock;
  readonly owner: Block;
  readonly position: number;
}

/** One run of a config function. It keeps what is said in a `when` block from reaching every environment. */
export class ScriptRun {
  /** The block whose function is running. */
  open: WhenBlock | undefined;
  readonly #pending: PendingBlock[] = [];

  constructor(
    readonly host: ScriptHost,
    private readonly whens: WhenBlock[],
  ) {}

  inBlock(block: WhenBlock, work: () => unknown): unknown {
    this.whens.push(block);
    const written = (pending: PendingBlock): unknown => toPlain(pending.read().config);
    const before = new Map(this.#pending.map((pending) => [pending, written(pending)]));
    this.open = block;
    try {
      const result = work();
      for (const [pending, config] of before)
        if (!isDeepStrictEqual(config, written(pending))) refuseChange(block.location, 'Call extension() again');
      return result;
    } finally {
      this.open = undefined;
    }
  }

  /** A check for each change to something that belongs to `owner`. */
  guard(owner: Block): () => void {
    return () => {
      if (this.open && this.open !== owner)
        refuseChange(callSite(), 'Define it again, or set a parameter that it uses,');
    };
  }

  addPending(owner: Block, read: () => ExtensionBlock): void {
    this.#pending.push({ read, owner, position: owner.extensions.push(read()) - 1 });
  }

  finish(): void {
    for (const { read, owner, position } of this.#pending) owner.extensions[position] = read();
  }
}

function refuseChange(location: SourceLocation, cure: string): never {
  const message = 'A "when" block changes something that was made outside it, which would apply in every environment.';
  fail('INVALID_FILE', message, location, `${cure} inside the block.`);
}
