import 'reflect-metadata';
import type { Injected, Mark, MarksKey } from './mark.js';

const KEY: MarksKey = 'kiln:marks';

/** Works as a standard decorator and under `experimentalDecorators`. */
export type ClassMarker = (type: NewableFunction, context?: ClassDecoratorContext) => void;

/** Works as a standard decorator and under `experimentalDecorators`. */
export interface MethodMarker {
  (method: CallableFunction, context: ClassMethodDecoratorContext): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}

/** A parameter decorator under `experimentalDecorators`. With standard decorators, pass it to `@Arguments`. */
export interface Injection {
  (target: object, method: string | symbol | undefined, position: number): void;
  /** @internal */
  readonly injected: Injected;
}

export function marker(...marks: readonly Mark[]): ClassMarker & MethodMarker {
  return (target: object, member?: unknown): void => {
    const name = (typeof member === 'string' ? member : undefined) as string;
    const earlier = (Reflect.getOwnMetadata(KEY, target, name) ?? []) as readonly Mark[];
    // Decorators run bottom up; this keeps them in the order written.
    Reflect.defineMetadata(KEY, [...marks, ...earlier], target, name);
  };
}

export function injection(injected: Injected): Injection {
  const decorate = (target: object, method: string | symbol | undefined, parameter: number): void =>
    marker({ kind: 'inject', parameter, injected })(target, method!, {});
  return Object.assign(decorate, { injected });
}
