import { ServiceError } from './errors.js';
import { quote } from './service-id.js';

/** One call of a method, on its way through an interceptor. */
export interface InterceptedCall<Options = Readonly<Record<string, unknown>>> {
  /** The name of the service. */
  readonly service: string;
  readonly method: string;
  /** Change its items to change what the method gets. */
  readonly args: unknown[];
  /** As the config gives them, or else empty. */
  readonly options: Options;
  /** Calls the next interceptor, or the method, and gives its result. It may be called again, or not at all. */
  readonly proceed: () => unknown;
}

/** A service that other services' method calls go through. What it returns is the call's result. */
export interface Interceptor<Options = Readonly<Record<string, unknown>>> {
  intercept(call: InterceptedCall<Options>): unknown;
}

interface Interception {
  /** Null if it is overridden with null, or is optional and not provided. */
  readonly with: { readonly intercept: (call: InterceptedCall<never>) => unknown } | null | undefined;
  readonly methods: readonly string[];
  readonly options?: unknown;
  readonly ifPresent?: boolean;
}

type OwnMethod = (...args: unknown[]) => unknown;
type MemberRecord = Record<PropertyKey, unknown>;
type Next = (args: unknown[]) => unknown;

/** The methods that each instance had before it was changed. A factory may give the same instance again. */
const originals = /* @__PURE__ */ new WeakMap<object, MemberRecord>();

/**
 * For generated modules. It gives the instance a method of its own for each that is intercepted, so that its class and its
 * other methods stay as they are. An instance that is shared or frozen is left alone, and gets a front in its place.
 */
export function intercept<T>(
  instance: T,
  service: string,
  interceptions: readonly Interception[],
  isShared = false,
): T {
  if (Object(instance) !== instance) return instance;
  const target = instance as unknown as MemberRecord;
  const earlier = originals.get(target);
  const found = Object.create(null) as MemberRecord;
  const chains = new Map<string, Next>();
  const Call = AnyCall;
  for (const { with: interceptor, methods, options = {}, ifPresent } of [...interceptions].reverse()) {
    for (const method of interceptor ? methods : []) {
      const original = (found[method] ??= earlier?.[method] ?? target[method]);
      if (typeof original !== 'function' && ifPresent) continue;
      if (typeof original !== 'function')
        throw new ServiceError(
          'METHOD_NOT_FOUND',
          `Service ${quote(service)} has no method ${method}() to intercept.`,
          [],
        );
      const next = chains.get(method) ?? callerOf(original as OwnMethod, target);
      chains.set(method, (args) => interceptor!.intercept(new Call(service, method, args, options as never, next)));
    }
  }
  const isFixed = (name: string): boolean => Object.getOwnPropertyDescriptor(target, name)?.configurable === false;
  const needsFront =
    isShared || earlier !== undefined || !Object.isExtensible(target) || [...chains.keys()].some(isFixed);
  const result = needsFront ? frontOf(target, earlier) : target;
  if (!needsFront) originals.set(target, found);
  for (const [method, first] of chains) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(target, method);
    const own = (...args: unknown[]): unknown => first(args);
    const value = needsFront ? keepingFront(own, target, result) : own;
    Object.defineProperty(result, method, { value, enumerable, writable: true, configurable: true });
  }
  return result as unknown as T;
}

// The shapes below let V8 inline a whole call and allocate nothing. Each of these makes it five to ten times as slow: a
// closure for `proceed`; `apply` for every call; and reaching `Call` or `proceed` by a name at the top of the module, which a
// bundler makes a variable.

const AnyCall = /* @__PURE__ */ (() => {
  const proceed = function (this: Call): unknown {
    return this.next(this.args);
  };

  class Call implements InterceptedCall<never> {
    declare readonly service: string;
    declare readonly method: string;
    declare readonly args: unknown[];
    declare readonly options: never;
    declare readonly next: Next;

    constructor(service: string, method: string, args: unknown[], options: never, next: Next) {
      this.service = service;
      this.method = method;
      this.args = args;
      this.options = options;
      this.next = next;
    }

    /** Bound, so that it can be taken off the call. */
    get proceed(): () => unknown {
      return proceed.bind(this);
    }
  }
  return Call;
})();

function callerOf(method: OwnMethod, target: object): Next {
  return (args) => {
    switch (args.length) {
      case 0:
        return method.call(target);
      case 1:
        return method.call(target, args[0]);
      case 2:
        return method.call(target, args[0], args[1]);
      case 3:
        return method.call(target, args[0], args[1], args[2]);
      default:
        return method.apply(target, args);
    }
  };
}

/** An object of the same class, each of whose members leads to the target's. */
function frontOf(target: MemberRecord, earlier: MemberRecord | undefined): MemberRecord {
  const blank = typeof target === 'function' ? (target as OwnMethod).bind(undefined) : {};
  const front = Object.setPrototypeOf(blank, Object.getPrototypeOf(target) as object) as MemberRecord;
  const ends: unknown[] = [null, Object.prototype, Function.prototype];
  const seen = new Set<PropertyKey>(['constructor']);
  for (let owner = target; !ends.includes(owner); owner = Object.getPrototypeOf(owner) as MemberRecord) {
    for (const key of Reflect.ownKeys(owner).filter((each) => seen.size < seen.add(each).size)) {
      const { value, enumerable } = Object.getOwnPropertyDescriptor(owner, key)! as {
        value?: unknown;
        enumerable?: boolean;
      };
      const method = earlier?.[key] ?? value;
      const isMethod = typeof method === 'function' && (owner !== target || earlier?.[key] !== undefined);
      const access = isMethod
        ? { value: keepingFront((method as OwnMethod).bind(target), target, front), writable: true }
        : { get: () => target[key], set: (changed: unknown) => void (target[key] = changed) };
      Object.defineProperty(front, key, { ...access, enumerable, configurable: true });
    }
  }
  return front;
}

/** A method that returns `this` must not lead its caller past the front. */
function keepingFront(method: OwnMethod, target: object, front: object): OwnMethod {
  return (...args) => {
    const result = method(...args);
    return result === target ? front : result;
  };
}
