export const counts = { opened: 0, closed: 0, aborted: 0, closedAgain: 0, usedClosed: 0, crossed: 0 };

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
