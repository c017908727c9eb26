import type { Lifetime } from '../runtime/blueprint.js';
import type { Class, ServiceId } from '../runtime/service-id.js';
import { byPosition, keyedArgument, toArguments, type NamedArguments } from './arguments.js';
import { callSite } from '../support/call-site.js';
import { toCallable, toServiceValue, type AnyFunction, type CallableInput, type ServiceInput } from './callable.js';
import { toCondition, toSwitch } from './condition.js';
import { levelIn, toLifetime, type LifetimeSetting } from './lifetime.js';
import type { ClassFor, DisposerName, FactoryFor, Known, MemberName, Noted, Notes, ValueFor } from './checks.js';
import type { ClassInspector } from './class-inspector.js';
import { fail } from '../support/fault.js';
import type { WrittenId } from './id.js';
import { publicValue } from './stand-in.js';
import { entriesToPlain, toEntries, toPlain, toValue } from './plain-value.js';
import { casesOf, toDeprecation, type Argument, type Deprecation, type ServiceSpec } from './service-spec.js';
import { plainLocation, type SourceLocation } from '../support/source-location.js';
import { toTypeArgument } from './type-argument.js';
import { codeRef, isCodeReference, reference, type CodeRef, type Entry } from './value.js';
import { Wire, type CodeReference, type Inputs } from './wire.js';
import { toInterception, type InterceptOptions } from './interception.js';
import { TypeRef, withoutTypeRef, type MethodInfo } from './type-ref.js';

/** A plain `infer` sees only the last overload of a constructor, so this looks at the last eight. */
export type ArgumentsOf<C> = C extends {
  new (...args: infer A1): unknown;
  new (...args: infer A2): unknown;
  new (...args: infer A3): unknown;
  new (...args: infer A4): unknown;
  new (...args: infer A5): unknown;
  new (...args: infer A6): unknown;
  new (...args: infer A7): unknown;
  new (...args: infer A8): unknown;
}
  ? A1 | A2 | A3 | A4 | A5 | A6 | A7 | A8
  : C extends abstract new (...args: infer Args) => unknown
    ? Args
    : unknown[];

export interface DecorationOptions {
  /** A higher one is closer to the original. */
  readonly priority?: number;
  /** The id that the decorated service moves to. By default, `<decorator>.inner`. */
  readonly innerName?: string;
  /** When the decorated service is missing: drop the decorator, or give it null. */
  readonly onInvalid?: 'exception' | 'ignore' | 'null';
}

/** Declared as a method, so that a `Definition<Dog>` is still a `Definition<Animal>`. */
type Disposer<T> = { dispose(instance: T): unknown }['dispose'];

/**
 * How to make one service of type `T` from arguments `Args`. Setters chain; passes use the getters too. Given as an
 * argument, it stands for its service. `Built` is its class and `Promised` the type of its token, for tsc to check against.
 */
export class Definition<
  T = never,
  Args extends readonly unknown[] = unknown[],
  Built = unknown,
  Promised = unknown,
> extends Wire<T> {
  /** Only carries the types. */
  declare readonly '~notes'?: Notes<Built, Promised>;
  /** @internal */
  readonly spec: ServiceSpec;
  readonly #assertOpen: () => void;
  readonly #inspector: ClassInspector | undefined;

  /** @internal */
  constructor(spec: ServiceSpec, id?: WrittenId, assertOpen: () => void = () => undefined, inspector?: ClassInspector) {
    super(id === undefined ? { kind: 'inline', spec, location: spec.location } : reference(id, spec.location));
    this.spec = spec;
    this.#assertOpen = assertOpen;
    this.#inspector = inspector;
  }

  #set(changes: Partial<ServiceSpec>): this {
    this.#assertOpen();
    Object.assign(this.spec, changes);
    return this;
  }

  class<C extends Class, P extends Known = object>(
    this: Noted<unknown, P>,
    type: ClassFor<P, C>,
  ): Definition<C['prototype'], ArgumentsOf<C>, C>;
  // tsc explains a mistake by the last overload, so that one takes a class too.
  class<C extends Class, P extends Known = object>(
    this: Noted<unknown, P>,
    type: ClassFor<P, C> | string | CodeReference | TypeRef,
  ): Definition;
  class(type: Class | string | CodeReference | TypeRef): unknown {
    return this.#set({ class: codeRef(type, callSite()) });
  }

  /** Makes the service by calling this with the arguments, instead of with `new`. */
  factory<F extends AnyFunction, P extends Known = object>(
    this: Noted<unknown, P>,
    factory: FactoryFor<P, F>,
  ): Definition<Awaited<ReturnType<F>>, Parameters<F>>;
  factory(factory: Exclude<CallableInput, AnyFunction>): Definition<T>;
  factory<F extends CallableInput, P extends Known = object>(
    this: Noted<unknown, P>,
    factory: FactoryFor<P, F>,
  ): Definition<T>;
  factory(factory: CallableInput): unknown {
    return this.#set({ factory: toCallable(factory, callSite()) });
  }

  /** The service is this very value. A string names an export: `'./settings.ts#defaults'`. */
  value<V, P extends Known = object>(this: Noted<unknown, P>, value: ValueFor<P, V>): Definition;
  value(value: unknown): Definition {
    const location = callSite();
    const node =
      typeof value === 'string'
        ? { kind: 'constant' as const, code: codeRef(value, location), location }
        : toValue(value, location);
    return this.#set({ value: node }) as unknown as Definition;
  }

  /** Replaces all the arguments. */
  args(...values: Inputs<Args>): this;
  args(...values: [...unknown[], NamedArguments]): this;
  args(...values: readonly unknown[]): this {
    return this.#set({ arguments: toArguments(values, callSite()) });
  }

  /** Sets one argument, by position or `$name`. In a child definition, a position replaces the parent's argument. */
  arg(key: number | string, value: unknown): this {
    const others = this.spec.arguments.filter((argument) => argument.key !== key);
    return this.#set({ arguments: [...others, keyedArgument(key, value, callSite())] });
  }

  addArgument(value: unknown): this {
    return this.#set({ arguments: this.spec.arguments.concat(toArguments([value], callSite())) });
  }

  /**
   * Replaces the type arguments of a generic class or factory. Each is a class, a reference such as `'./ids.ts#UserId'`,
   * or a keyword such as `'string'`.
   */
  typeArguments(...types: (Class | string | TypeRef)[]): this {
    const location = callSite();
    const all = types.map((type) => toTypeArgument(type, location));
    return this.#set({ typeArguments: all.length > 0 ? all : undefined });
  }

  property<Name extends string, Of>(this: Noted<Of>, name: MemberName<Of, Name>, value: unknown): this;
  property(name: string, value: unknown): this {
    return this.#set({ properties: withEntry(this.spec.properties, name, value) });
  }

  call<Name extends string, Of>(this: Noted<Of>, method: MemberName<Of, Name>, ...args: unknown[]): this;
  call(method: string, ...args: unknown[]): this {
    return this.#addCall(method, args, false);
  }

  /** A call whose result takes the place of the service. */
  wither<Name extends string, Of>(
    this: Noted<Of>,
    method: MemberName<Of, Name>,
    ...args: unknown[]
  ): this & { readonly '~otherClass'?: unknown };
  wither(method: string, ...args: unknown[]): this {
    return this.#addCall(method, args, true);
  }

  #addCall(method: string, args: readonly unknown[], returnsClone: boolean): this {
    const location = callSite();
    return this.#set({
      calls: this.spec.calls.concat({ method, arguments: toArguments(args, location), returnsClone, location }),
    });
  }

  removeCalls(method: string): this {
    return this.#set({ calls: this.spec.calls.filter((call) => call.method !== method) });
  }

  /** Sends calls of its methods through another service. The first interceptor is the outermost. */
  intercept(interceptor: Wire<unknown> | ServiceId | TypeRef, options: InterceptOptions = {}): this {
    const interception = toInterception(interceptor, options, callSite());
    return this.#set({ interceptors: [...(this.spec.interceptors ?? []), interception] });
  }

  /** Called with the instance, after properties and calls. */
  configurator(configurator: CallableInput): this {
    return this.#set({ configurator: toCallable(configurator, callSite()) });
  }

  tag(name: string, attributes: Readonly<Record<string, unknown>> = {}): this {
    const location = callSite();
    return this.#set({ tags: [...this.spec.tags, { name, attributes: toEntries(attributes, location), location }] });
  }

  removeTag(name: string): this {
    return this.#set({ tags: this.spec.tags.filter((tag) => tag.name !== name) });
  }

  /** Fills the parameters that match `$name`, `./file.ts#Type` or `./file.ts#Type $name`. */
  bind(key: string | TypeRef, value: unknown): this {
    return this.#set({ bindings: withEntry(this.spec.bindings, withoutTypeRef(key, callSite()), value) });
  }

  parent(id: ServiceId | TypeRef): Definition<T> {
    return this.#set({ parent: { id: withoutTypeRef(id, callSite()), location: callSite() } }) as Definition<T>;
  }

  decorates(id: ServiceId | TypeRef, { priority, innerName, onInvalid = 'exception' }: DecorationOptions = {}): this {
    const onMissing = onInvalid === 'exception' ? 'error' : onInvalid;
    return this.#set({
      decorates: { id: withoutTypeRef(id, callSite()), priority, innerName, onMissing, location: callSite() },
    });
  }

  deprecated(deprecation: string | Deprecation = {}): this {
    return this.#set({ deprecated: toDeprecation(deprecation) });
  }

  public(isPublic = true): this {
    return this.#set({ public: isPublic });
  }

  private(): this {
    return this.public(false);
  }

  /** `auto` is the longest lifetime that its dependencies allow. Any other word is a level from `scopes`. */
  lifetime(lifetime: LifetimeSetting): this {
    return this.#set(toLifetime(lifetime, callSite()));
  }

  /** Consumers get a proxy, and the instance is built on first use. A reference names an interface of the service. */
  lazy(lazy: boolean | string | TypeRef = true): this {
    if (typeof lazy !== 'string' && !(lazy instanceof TypeRef)) return this.#set({ lazy, lazyInterface: undefined });
    return this.#set({ lazy: true, lazyInterface: codeRef(lazy, callSite()) });
  }

  /** Lets a singleton take this scoped service as a closure, which gives the current scope's instance. */
  ambient(ambient = true): this {
    return this.#set({ ambient });
  }

  /** Makes it a default: autowiring passes it over if another service is of the wanted type. */
  fallback(fallback = true): this {
    return this.#set({ fallback });
  }

  /** It is autowired only within the extension, or else the file, that defines it. */
  internal(internal = true): this {
    return this.#set({ internal });
  }

  /** The instance comes from the `provide` option at run time. */
  synthetic(synthetic = true): this {
    return this.#set({ synthetic });
  }

  /** Only a template for other definitions' `parent`. */
  abstract(abstract = true): this & { readonly '~otherClass'?: unknown } {
    return this.#set({ abstract });
  }

  /** Fills the parameters that have no argument, by type. */
  autowire<Of, P>(this: Noted<Of, P>, autowire?: boolean): Definition<T, Partial<Args>, Of, P>;
  autowire(autowire = true): Definition<T, Partial<Args>> {
    return this.#set({ autowire }) as unknown as Definition<T, Partial<Args>>;
  }

  autoconfigure(autoconfigure = true): this {
    return this.#set({ autoconfigure });
  }

  /** The factory returns a promise. Not needed for an `async` function. */
  async(async = true): this {
    return this.#set({ async });
  }

  /** A method that is called, and awaited, once the service is wired. */
  init<Name extends string, Of>(this: Noted<Of>, method: MemberName<Of, Name>): this;
  init(method: string): this {
    return this.#set({ init: method });
  }

  /**
   * What disposes of it: a method's name, or an exported function that takes the instance, given as it is or as
   * `'./db.ts#close'`. False for nothing; true to look for the dispose symbols on each instance.
   */
  dispose<Name extends string, Of>(this: Noted<Of>, disposer: DisposerName<Of, Name> | boolean | Disposer<T>): this;
  dispose(disposer: string | boolean | Disposer<T>): this {
    const isCode = typeof disposer === 'function' || (typeof disposer === 'string' && isCodeReference(disposer));
    return this.#set({ dispose: isCode ? codeRef(disposer, callSite()) : disposer });
  }

  /** The service is off, in a container where this is false. Usually a placeholder, such as `env('X').defined()`. */
  if(condition: boolean | string | Wire<unknown>): this {
    return this.#set({ if: toCondition(condition, callSite()) });
  }

  /** The service stands for the case that a value names when the container runs. The other cases are off. */
  switch(
    value: string | number | boolean | Wire<unknown>,
    cases: Readonly<Record<string, ServiceInput>>,
    defaultCase?: ServiceInput,
  ): this {
    return this.#set(toSwitch(value, cases, defaultCase, callSite()));
  }

  /** `container.start()` builds the service, and calls and awaits this method. With `true`, it only builds it. */
  start<Name extends string, Of>(this: Noted<Of>, method?: MemberName<Of, Name> | boolean): this;
  start(method: string | boolean = true): this {
    return this.#set({ start: method });
  }

  /** A method that `container.dispose()` calls and awaits before anything is disposed of. */
  stop<Name extends string, Of>(this: Noted<Of>, method: MemberName<Of, Name>): this;
  stop(method: string): this {
    return this.#set({ stop: method });
  }

  /** Adds services that are ready and started before this one, and are stopped after it, without being injected. */
  dependsOn(...services: ServiceInput[]): this {
    const location = callSite();
    const all = [...(this.spec.dependsOn ?? []), ...services.map((service) => toServiceValue(service, location))];
    return this.#set({ dependsOn: all.length > 0 ? all : undefined });
  }

  /** A method that is called, and awaited, if the service's scope succeeds. */
  onSuccess<Name extends string, Of>(this: Noted<Of>, method: MemberName<Of, Name>): this;
  onSuccess(method: string): this {
    return this.#set({ onSuccess: method });
  }

  /** A method that is called, and awaited, if the service's scope is disposed of without having succeeded. */
  onFailure<Name extends string, Of>(this: Noted<Of>, method: MemberName<Of, Name>): this;
  onFailure(method: string): this {
    return this.#set({ onFailure: method });
  }

  get location(): SourceLocation {
    return plainLocation(this.spec.location);
  }

  /** The class itself in a pass; before compiling, it may still be a reference. */
  getClass(): Class | string | undefined {
    const code = this.spec.class;
    return code?.kind === 'named' ? code.reference : (publicValue(code?.value) as Class | undefined);
  }

  /** The name of its class. Unlike `getClass()`, this and the next two also work when classes are read, not imported. */
  getClassName(): string | undefined {
    return this.#inspect((inspector, code) => inspector.nameOf(code));
  }

  /** The absolute path of the file that declares its class. */
  getClassFile(): string | undefined {
    return this.#inspect((inspector, code) => inspector.fileOf(code));
  }

  /** Its type, as autowiring sees it. Missing if the source does not tell. */
  getType(): TypeRef | undefined {
    return this.#inspectorOrFail.types.typeOf(this.spec);
  }

  /** The keys of its type, as autowiring sees it, and of all that the type extends and implements, its own first. */
  getTypes(): string[] {
    return this.#inspector || this.spec.class ? this.#inspectorOrFail.types.keysOf(this.spec) : [];
  }

  /** The `M` of `implements Handler<M>`, given `Handler`. Empty if it is not of that type. */
  getTypeArguments(type: Class | string | TypeRef): TypeRef[] {
    return this.#inspectorOrFail.types.argumentsOf(
      this.spec,
      type instanceof TypeRef ? type : codeRef(type, callSite()),
    );
  }

  /** Its public methods, inherited ones too. */
  getMethods(): MethodInfo[] {
    return this.#inspectorOrFail.types.methodsOf(this.spec);
  }

  getMethod(name: string): MethodInfo | undefined {
    return this.getMethods().find((method) => method.name === name);
  }

  /** Its class, whose module is imported if it was only read so far. */
  async importClass(): Promise<Class | undefined> {
    return await this.#inspect((inspector, code) => inspector.importClass(code));
  }

  #inspect<Answer>(ask: (inspector: ClassInspector, code: CodeRef) => Answer): Answer | undefined {
    return this.spec.class && ask(this.#inspectorOrFail, this.spec.class);
  }

  get #inspectorOrFail(): ClassInspector {
    if (this.#inspector) return this.#inspector;
    const hint = 'Ask the definition that builder.getDefinition() gives, as in a compiler pass.';
    return fail(
      'INVALID_DEFINITION',
      'This definition is in no builder yet, so its class cannot be looked at.',
      callSite(),
      hint,
    );
  }

  /** The arguments that have a position. */
  getArguments(): unknown[] {
    return plainArguments(this.spec.arguments);
  }

  getArgument(key: number | string): unknown {
    const args = this.spec.arguments;
    const argument = typeof key === 'number' ? byPosition(args)[key] : args.findLast((named) => named.key === key);
    return argument && toPlain(argument.value);
  }

  getProperties(): Record<string, unknown> {
    return entriesToPlain(this.spec.properties);
  }

  getCalls(): { method: string; arguments: unknown[] }[] {
    return this.spec.calls.map((call) => ({ method: call.method, arguments: plainArguments(call.arguments) }));
  }

  /** What a switch may stand for, its default last. Any other service has none. */
  getCases(): unknown[] {
    return casesOf(this.spec).map(toPlain);
  }

  /** The attributes of each tag of this name. */
  getTag(name: string): Record<string, unknown>[] {
    return this.spec.tags.filter((tag) => tag.name === name).map((tag) => entriesToPlain(tag.attributes));
  }

  getTagNames(): string[] {
    return [...new Set(this.spec.tags.map((tag) => tag.name))];
  }

  hasTag(name: string): boolean {
    return this.spec.tags.some((tag) => tag.name === name);
  }

  /** `scoped` at every level of scope. `auto` is decided after the passes, and so counts as `singleton`. */
  getLifetime(): Lifetime {
    const setting = this.getLifetimeSetting();
    return levelIn(setting) ? 'scoped' : setting === 'auto' ? 'singleton' : (setting as Lifetime);
  }

  /** As the config says it, which may be `auto` or the name of a level. */
  getLifetimeSetting(): LifetimeSetting {
    return this.spec.lifetime ?? this.spec.fileRules?.defaults?.lifetime ?? 'singleton';
  }

  isPublic(): boolean {
    return this.spec.public ?? this.spec.fileRules?.defaults?.public ?? false;
  }

  isAbstract(): boolean {
    return this.spec.abstract === true;
  }

  isSynthetic(): boolean {
    return this.spec.synthetic === true;
  }
}

function plainArguments(args: readonly Argument[]): unknown[] {
  return Array.from(byPosition(args), (argument) => argument && toPlain(argument.value));
}

export function withEntry(entries: readonly Entry[], key: string, input: unknown): Entry[] {
  const location = callSite();
  if (typeof key === 'function')
    fail('INVALID_ARGUMENT', 'This key is text, not a class.', location, 'To bind a type, write typeId<Mailer>().');
  const entry = { key, value: toValue(input, location), location };
  return entries.some((old) => old.key === key)
    ? entries.map((old) => (old.key === key ? entry : old))
    : [...entries, entry];
}
