# yaml-language-server: $schema=../set.schema.json
title: Deadlocks
instructions: |
  A lock manager can let deadlocks happen and then break them, or abort transactions early so that none can form.
  These problems cover both. Keep a lock table on paper as you go, with the holders and the queue of each item, and
  remember that a transaction that is waiting does nothing else.
problems:
  - id: two-upgrades
    kind: waits-for
    title: Two clerks, one balance
    points: 2
    prompt: |
      T1 and T2 each read the balance A, meaning to write it back. T3 is an audit that reads the ledger B, in which
      T1 means to record its change.
    schedule: r1(A) r3(B) r2(A) w1(A) w1(B) w2(A)

  - id: who-waits
    kind: waits-for
    title: Who waits for whom
    points: 4

  - id: pick-a-victim
    kind: deadlock-victim
    title: Breaking the deadlock
    points: 4

  - id: wait-die
    kind: deadlock-prevention
    title: Wait-die
    points: 4
    policy: wait-die
    ranking: given

  - id: wound-wait
    kind: deadlock-prevention
    title: Wound-wait
    points: 4
    policy: wound-wait
    ranking: age

  - id: cheapest-rollback
    kind: deadlock-victim
    title: The cheapest rollback
    points: 5
    prompt: |
      These transactions do not follow two-phase locking: they release some write locks early, and others read what
      they wrote. So aborting one of them can undo more than its own work.
    criterion: smallest-cascade

  - id: restarts
    kind: deadlock-prevention
    title: Aborted, restarted, committed
    points: 6
    difficulty: hard
    restarts: true
