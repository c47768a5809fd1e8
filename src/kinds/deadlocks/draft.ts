import type { Lock, LockMode, Operation, Transaction } from '../../schedule/operation.ts';
import { LockTable, type Request } from '../../solver/locking/lock-table.ts';
import { covers, weakestCovering } from '../../solver/modes.ts';
import type { Rules } from '../../solver/rules.ts';

/** What a lock request would meet if it came next. */
export interface Prospect {
  upgrade: boolean;
  granted: boolean;
  waitsFor: Transaction[];
}

/**
 * A schedule being written, with a lock table that follows along so that a generator can aim each step.
 * It does not run held-back operations, so the finished schedule must still go through the solver.
 */
export class Draft {
  readonly schedule: Operation[] = [];
  readonly table: LockTable;
  private readonly ended = new Set<Transaction>();

  constructor(rules: Rules) {
    this.table = new LockTable(rules);
  }

  isWaiting(transaction: Transaction): boolean {
    return this.table.waiting().some((request) => request.transaction === transaction);
  }

  isRunning(transaction: Transaction): boolean {
    return !this.ended.has(transaction) && !this.isWaiting(transaction);
  }

  /** Undefined if the transaction already has that much. */
  prospectOf(lock: Lock): Prospect | undefined {
    if (covers(this.table.modeOf(lock.transaction, lock.item), lock.mode)) return undefined;
    const request = this.enqueue(lock);
    const prospect = {
      upgrade: request.upgradeFrom !== undefined,
      granted: this.table.canGrant(request),
      waitsFor: this.table.waitsFor(request),
    };
    this.table.dequeue(request);
    return prospect;
  }

  lock(lock: Lock): void {
    if (!this.isWaiting(lock.transaction)) {
      const request = this.enqueue(lock);
      if (this.table.canGrant(request)) this.table.grant(request);
    }
    this.schedule.push(lock);
  }

  commit(transaction: Transaction): void {
    for (const item of this.table.itemsHeldBy(transaction)) {
      this.table.release(transaction, item);
      this.table.grantWaiting(item);
    }
    this.ended.add(transaction);
    this.schedule.push({ type: 'commit', transaction });
  }

  private enqueue({ transaction, item, mode }: Lock): Request {
    const upgradeFrom = this.table.modeOf(transaction, item);
    const request = {
      transaction,
      item,
      mode: weakestCovering(upgradeFrom, mode),
      upgradeFrom,
      step: this.schedule.length,
    };
    this.table.enqueue(request, upgradeFrom === undefined ? 'back' : 'front');
    return request;
  }
}

export function lockOf(transaction: Transaction, mode: LockMode, item: string): Lock {
  return { type: 'lock', transaction, item, mode };
}
