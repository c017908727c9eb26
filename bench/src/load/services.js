export const counts = {
  opened: 0,
  closed: 0,
  aborted: 0,
  committed: 0,
  refused: 0,
  rolledBack: 0,
  notOneOutcome: 0,
  closedAgain: 0,
  usedClosed: 0,
  crossed: 0,
};

/** Errors are made once, since taking a stack would cost more than the rest of a request. */
const CONFLICT = Object.assign(new Error('The commit failed.'), { status: 409 });
const INVALID = Object.assign(new Error('The handler failed.'), { status: 422 });

export class Database {}

export class Transaction {
  isOpen = true;

  constructor(database, visit) {
    this.database = database;
    this.visit = visit;
    counts.opened++;
  }

  close() {
    counts[this.isOpen ? 'closed' : 'closedAgain']++;
    this.isOpen = false;
  }
}

/** A singleton that reaches the current request. */
export class Audit {
  constructor(transaction) {
    this.transaction = transaction;
  }
}

export class Controller {
  constructor(transaction, audit) {
    this.transaction = transaction;
    this.audit = audit;
  }

  /** Other requests run while it waits. */
  async handle(id, pause) {
    await pause;
    const transaction = this.audit?.transaction() ?? this.transaction;
    if (!transaction.isOpen) counts.usedClosed++;
    if (transaction !== this.transaction || transaction.visit.id !== id) counts.crossed++;
    return { id: transaction.visit.id };
  }
}

/** One for each tenant. */
export class Pool {
  constructor(tenant) {
    this.tenant = tenant;
  }
}

export class TenantTransaction extends Transaction {
  outcomes = 0;

  async commit() {
    this.#end();
    // Other requests run while it waits.
    await new Promise(setImmediate);
    if (!this.isOpen) counts.usedClosed++;
    counts[this.visit.fate === 'conflict' ? 'refused' : 'committed']++;
    if (this.visit.fate === 'conflict') throw CONFLICT;
  }

  rollback() {
    this.#end();
    counts.rolledBack++;
  }

  close() {
    if (this.outcomes !== 1) counts.notOneOutcome++;
    super.close();
  }

  #end() {
    if (!this.isOpen) counts.usedClosed++;
    this.outcomes++;
  }
}

export class TenantController extends Controller {
  async handle(id, pause) {
    const answer = await super.handle(id, pause);
    const { database: pool, visit } = this.transaction;
    if (pool.tenant !== visit.tenant) counts.crossed++;
    if (visit.fate === 'invalid') throw INVALID;
    return answer;
  }
}
