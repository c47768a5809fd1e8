# yaml-language-server: $schema=../set.schema.json
title: The ideas behind locking
instructions: |
  These questions ask why the protocols work, and what they cost. You have **one attempt** at each. Afterwards you
  see why each option is right or wrong.
attempts: 1
problems:
  - id: why-2pl-serializes
    kind: single-choice
    title: Why 2PL gives serializability
    points: 2
    question: Why is every schedule that two-phase locking allows conflict serializable?
    options:
      - text: Each conflict leads from an earlier lock point to a later one, so no cycle can form.
        right: true
        explanation: >
          A lock point is the moment of a transaction's last lock. For an edge T1 → T2, T1 unlocks before T2 locks, so
          T1's lock point comes first. The order of the lock points is therefore an equivalent serial order.
      - text: Each transaction holds its locks until it commits, so nobody sees unfinished work.
        explanation: That describes strict 2PL. Plain 2PL may unlock long before the commit, and is still serializable.
      - text: Each access is made under a lock, so two conflicting operations never run at once.
        explanation: >
          Locks alone are not enough. If T1 unlocks A before it locks B, T2 can run whole in between, and so come
          after T1 on A and before T1 on B.
      - text: Each conflict leads from the transaction that began first to the one that began later.
        explanation: >
          The start does not decide the order. r1(A) w2(B) c2 r1(B) c1 is allowed by 2PL, and is equivalent to T2, T1.

  - id: swaps
    kind: multiple-choice
    title: Equivalence by swaps
    points: 2
    question: >
      Two schedules are conflict equivalent if swaps of neighbouring operations turn one into the other. Which of these
      neighbours may be swapped?
    options:
      - text: r1(A) r2(A)
        right: true
        explanation: Two reads see the same value in either order.
      - text: w1(A) w2(B)
        right: true
        explanation: They touch different items, so neither can notice the other.
      - text: r1(A) w2(A)
        explanation: After the swap, T1 would read what T2 wrote.
      - text: w1(A) w2(A)
        explanation: The later write decides the value that A is left with.
      - text: r1(A) w1(B)
        explanation: Both belong to T1. A schedule never changes the order within a transaction.

  - id: what-strictness-buys
    kind: multiple-choice
    title: What strictness buys
    points: 2
    question: What does strict 2PL guarantee that plain 2PL does not?
    options:
      - text: One abort never forces another transaction to abort.
        right: true
        explanation: Write locks are held to the end, so nobody has read what the aborted transaction wrote.
      - text: A rollback can simply put back the values that it overwrote.
        right: true
        explanation: Nobody has written those items since, so putting the old values back destroys no other work.
      - text: Every schedule is conflict serializable.
        explanation: Plain 2PL already guarantees that.
      - text: No group of transactions can become deadlocked.
        explanation: X1(A) X2(B) X1(B) X2(A) deadlocks under strict 2PL, as it does under plain 2PL.
      - text: Every conflict-serializable schedule is allowed.
        explanation: Strict 2PL allows fewer schedules than plain 2PL, which already refuses some serializable ones.

  - id: restart-timestamp
    kind: single-choice
    title: Why a restart keeps its timestamp
    points: 2
    question: Under wait-die and wound-wait, an aborted transaction restarts with its first timestamp. Why?
    options:
      - text: In time it becomes the oldest, and then it cannot be aborted again.
        right: true
        explanation: >
          Both policies abort only the younger of two transactions. With a new timestamp each time, it would always be
          the youngest, and could starve.
      - text: With a new timestamp, a cycle could form in the waits-for graph.
        explanation: All waits lead one way in age, whichever timestamps are used. A new one risks starvation only.
      - text: It can then take up the locks that it held when it was aborted.
        explanation: An abort releases every lock. The restarted transaction asks for each of them again.
      - text: The equivalent serial order must be the order of the timestamps.
        explanation: Timestamps here decide only who waits and who aborts. The serial order comes from 2PL.

  - id: how-often-to-detect
    kind: multiple-choice
    title: How often to look for deadlocks
    points: 2
    question: >
      A system searches its waits-for graph for cycles once a second. It is changed to search once a minute. What
      follows?
    options:
      - text: Less time is spent on searching the graph.
        right: true
        explanation: That is the gain, and it suits a workload in which deadlocks are rare.
      - text: More transactions may pile up behind a deadlock.
        right: true
        explanation: The deadlocked keep their locks until a victim is chosen, and others queue for those locks.
      - text: A deadlock may come and go between two searches.
        explanation: A deadlock never ends by itself. It is still there at the next search.
      - text: A schedule that is not serializable may commit.
        explanation: The locks see to serializability. Detection only decides how long a deadlock lasts.
      - text: A long wait may be taken for a deadlock.
        explanation: That is the weakness of timeouts. A cycle in the graph is a real deadlock.

  - id: deadlock-or-starvation
    kind: single-choice
    title: Deadlock against starvation
    points: 2
    question: >
      T1 waits for an X lock on A. Readers keep arriving, and each is granted its S lock on A before the last one has
      committed, so T1 never gets its turn. What is this, and what cures it?
    options:
      - text: Starvation; make new requests queue behind those that already wait.
        right: true
        explanation: Everyone else makes progress. In a fair queue, T1 waits only for the readers that came before it.
      - text: Starvation; search the waits-for graph for cycles more often.
        explanation: The readers wait for nobody, so there is no cycle to find.
      - text: Deadlock; abort the youngest of the readers that hold the lock.
        explanation: In a deadlock nobody on the cycle can go on. These readers all finish, and more would come.
      - text: Deadlock; make all transactions lock their items in the same order.
        explanation: A fixed order prevents cycles, but this is one item and no cycle.

  - id: optimism
    kind: multiple-choice
    title: Pessimistic against optimistic control
    points: 2
    question: >
      Locking is pessimistic. Under optimistic control, a transaction works on private copies and is validated when it
      asks to commit. Which of these are true?
    options:
      - text: Optimistic control does best when conflicts are rare.
        right: true
        explanation: Nearly every validation then succeeds, and the cost of locking is saved.
      - text: Optimistic control may throw away a transaction that has done all its work.
        right: true
        explanation: A conflict is found only at validation. Locking would have made someone wait at the conflict.
      - text: Optimistic control needs a waits-for graph to find its deadlocks.
        explanation: Transactions do not wait for each other's locks as they work, so there is no such cycle.
      - text: Optimistic control gives up serializability in return for its speed.
        explanation: Validation aborts any transaction that could make the schedule non-serializable.
      - text: Under locking, a conflict never causes a transaction to be aborted.
        explanation: Conflicts can end in a deadlock, and then a victim is aborted.
