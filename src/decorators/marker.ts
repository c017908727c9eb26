import { addMarks, MARKS_KEY } from './mark-store.js';
import type { Injected, Mark } from './mark.js';

// tsc gives standard decorators their metadata object only if this symbol exists. Other compilers use the same stand-in.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** What tells the contexts of standard decorators apart. TypeScript 4 lacks `ClassDecoratorContext` and its kin. */
interface StandardContext<Kind> {
  readonly kind: Kind;
}

/** Works as a standard decorator and under `experimentalDecorators`. */
export type ClassMarker = (type: NewableFunction, context?: StandardContext<'class'>) => void;

/** Works as a standard decorator and under `experimentalDecorators`. */
export interface MethodMarker {
  (method: CallableFunction, context: StandardContext<'method'>): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}

/** A parameter decorator under `experimentalDecorators`. With standard decorators, pass it to `@Arguments`. */
export interface Injection {
  (target: object, method: string | symbol | undefined, position: number): void;
  /** @internal */
  readonly injected: Injected;
}

export function marker(...marks: readonly Mark[]): ClassMarker & MethodMarker {
  const decorate = (target: object, member?: unknown, descriptor?: PropertyDescriptor): void => {
    if (typeof member === 'object' && member !== null) return markStandard(marks, target, member as DecoratorContext);
    const isMethod = typeof target !== 'function' && typeof descriptor?.value === 'function';
    if (member !== undefined && !(isMethod && typeof member === 'string')) refuse(member as string | symbol);
    addMarks(marks, target, member);
  };
  // So that a build can tell what it would say of a class, and need not run the class.
  return Object.assign(decorate, { [MARKS_KEY]: marks });
}

export function injection(injected: Injected): Injection {
  const decorate = (target: object, method: string | symbol | undefined, parameter: number): void => {
    const isOnParameter = typeof parameter === 'number' && (method === undefined || typeof target !== 'function');
    if (!isOnParameter || typeof method === 'symbol') refuse((method as { name?: string } | undefined)?.name ?? method);
    addMarks([{ kind: 'inject', parameter, injected }], target, method);
  };
  return Object.assign(decorate, { injected });
}

/** Another decorator may yet replace the class or the method, but not the class's metadata object. */
function markStandard(marks: readonly Mark[], target: object, context: DecoratorContext): void {
  const { kind, name } = context;
  const isMethod = context.kind === 'method' && !context.static && !context.private && typeof name === 'string';
  if (kind !== 'class' && !isMethod) refuse(name);
  if (context.metadata) addMarks(marks, context.metadata, isMethod ? name : undefined);
  else addMarks(marks, target, undefined);
}

function refuse(name: string | symbol | undefined): never {
  const place = name === undefined ? 'this class' : `"${String(name)}"`;
  const cure =
    'Inject through the constructor or a @Required() method: on its parameter under experimentalDecorators, or else with @Arguments.';
  const message = `This decorator cannot go on ${place}. Fields, accessors, and static or private methods take none of Kiln's. ${cure}`;
  throw Object.assign(new TypeError(message), { code: 'INVALID_DEFINITION' });
}
