import type { RuleName, Rules } from '../solver/rules.ts';

/** How a question states each value of each rule. */
export const RULE_SENTENCES: { readonly [Name in RuleName]: Readonly<Record<Rules[Name], string>> } = {
  strict: {
    'all-locks': 'Strict 2PL holds all locks, shared ones too, until the transaction commits or aborts.',
    'write-locks': 'Strict 2PL holds write locks until the transaction commits or aborts; read locks may go earlier.',
  },
  earlyLocking: {
    allowed: 'A transaction may take a lock at any time before the operation that needs it.',
    forbidden: 'A transaction takes each lock only directly before the operation that first needs it.',
  },
  missingCommits: {
    'still-running': 'A transaction with no commit or abort shown is still running at the end.',
    'after-last-op': 'A transaction with no commit or abort shown commits directly after its last operation.',
  },
  viewReads: {
    write: 'In a view-equivalent schedule, each read sees the very same write operation as it does here.',
    transaction:
      'In a view-equivalent schedule, each read sees a write by the same transaction, though maybe not the same write.',
  },
  queue: {
    fifo: 'Queues are first come, first served: a new request waits if anyone is already waiting for the item.',
    compatible:
      'A new request may pass the waiters in a queue only if it is compatible with all of them, and with the holders.',
    skipping:
      'A request is granted as soon as it is compatible with the holders, even if others are waiting for the item.',
  },
  blocked: {
    defer:
      'A waiting transaction does nothing: its later operations are held back, and run in order as soon as it is granted.',
    continue: 'A waiting transaction still makes its later lock requests; its other operations are held back.',
  },
  waitsFor: {
    holders:
      'A waiter waits for the transactions that hold a conflicting lock, not for those ahead of it in the queue.',
    'holders-and-queue':
      'A waiter waits for the transactions that hold a conflicting lock, and for conflicting requests ahead of it that it may not pass.',
  },
  updateLock: {
    asymmetric:
      'An update lock (UPD) can be granted beside S locks, but while it is held no new lock is granted, not even S.',
    symmetric: 'An update lock (UPD) and S locks can be held together, whichever comes first. Two update locks cannot.',
  },
  belowSix: {
    'x-ix': 'Anywhere below a node on which it holds SIX, a transaction may take only IX and X.',
    'x-ix-six': 'On a child of a node on which it holds SIX, a transaction may take only IX, SIX and X.',
    any: 'On a child of a node on which it holds SIX, a transaction may take any mode.',
  },
  redundantLocks: {
    needless: "A lock that an ancestor's lock already covers is wasteful, but does not break the protocol.",
    illegal: "A lock that an ancestor's lock already covers breaks the protocol.",
  },
};

export function ruleSentence(name: RuleName, rules: Rules): string {
  const sentences: Readonly<Record<string, string>> = RULE_SENTENCES[name];
  return sentences[rules[name]] ?? '';
}
