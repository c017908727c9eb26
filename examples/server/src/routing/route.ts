export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

export type Defaults = Readonly<Record<string, unknown>>;

export interface Route {
  readonly method: (typeof METHODS)[number];
  readonly path: string;
  /** The name of a controller's class. */
  readonly controller: string;
  readonly defaults: Defaults;
}

/** The routes, by name. */
export type RouteTable = Readonly<Record<string, Route>>;

export interface Reply {
  readonly status?: number;
  readonly body: unknown;
}

/** A service that implements this can be named by a route. */
export interface Controller {
  handle(defaults: Defaults): Reply | Promise<Reply>;
}
