// What becomes of a request follows from its number, so that the client knows what to expect.

const TENANTS = 7;

export const isAbandoned = (id) => id % 10 === 0;

/** One commit in eleven fails, and so does one handler in eleven. Both happen to abandoned requests too. */
export const fateOf = (id) => ['conflict', 'invalid'][id % 11] ?? 'success';

export const STATUSES = { success: 200, conflict: 409, invalid: 422 };

export const tenantOf = (id) => `tenant${id % TENANTS}`;
