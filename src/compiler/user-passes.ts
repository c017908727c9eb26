import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';

const STAGES = ['beforeOptimization', 'optimization', 'beforeRemoving', 'removing', 'afterRemoving'] as const;

/** When a pass runs. In each stage, Kiln's own passes come first. */
export type PassStage = (typeof STAGES)[number];

/** All of the public `CompilerPass` but the type of the builder. */
export interface BasePass<Builder = unknown> {
  /** May be async. */
  process(builder: Builder): unknown;
}

export interface PassOptions {
  /** By default, `beforeOptimization`. */
  readonly stage?: PassStage;
  /** Within a stage, higher runs first. By default, 0. */
  readonly priority?: number;
}

export interface UserPass extends Required<PassOptions> {
  readonly pass: BasePass;
  readonly location: SourceLocation;
  /** The alias of the extension that added it. */
  readonly extension?: string;
}

export function userPass(pass: BasePass, options: PassOptions, location: SourceLocation): UserPass {
  const { stage = 'beforeOptimization', priority = 0 } = { ...options };
  if (typeof options !== 'object' || !Number.isFinite(priority)) {
    const hint = "Write addCompilerPass(pass, { stage: 'removing', priority: 10 }).";
    fail('INVALID_PASS', 'The options of a pass are an object, and its priority is a number.', location, hint);
  }
  if (typeof (pass as Partial<BasePass> | undefined)?.process !== 'function') {
    fail(
      'INVALID_PASS',
      'A compiler pass is an object with a process(builder) method.',
      location,
      'For a class, pass an instance of it.',
    );
  }
  if (!STAGES.includes(stage))
    fail('INVALID_PASS', `"${stage}" is not a stage.`, location, `Use one of: ${STAGES.join(', ')}.`);
  return { pass, stage, priority, location };
}

export function passName({ pass, location }: UserPass, where: (location: SourceLocation) => string): string {
  const { name } = (pass.constructor as { name?: string } | undefined) ?? {};
  return name && name !== 'Object' ? name : `the pass added at ${where(location)}`;
}
