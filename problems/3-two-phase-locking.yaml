# yaml-language-server: $schema=../set.schema.json
title: Two-phase locking
instructions: |
  Two-phase locking (2PL) makes every schedule conflict serializable. These problems ask what it allows, what it
  rules out, and what it leaves unsolved. Where you place locks or write a schedule, **any** answer with the required
  properties earns full marks.
problems:
  - id: one-item-at-a-time
    kind: two-phase-check
    title: One item at a time
    points: 2
    prompt: |
      Three transactions update the balances A and B. Each holds a lock on a balance whenever it touches it, but
      that alone does not make a schedule serializable.
    protocols: [2pl, strict]
    schedule: >
      L1(A) r1(A) w1(A) U1(A) L2(A) r2(A) w2(A) L2(B) U2(A) r2(B) w2(B) U2(B) c2
      L1(B) r1(B) w1(B) L3(A) r3(A) U1(B) c1 L3(B) r3(B) c3

  - id: three-protocols
    kind: two-phase-check
    title: Two-phase, strict or conservative?
    points: 4

  - id: strict-placement
    kind: place-locks
    title: Locks for strict 2PL
    points: 3
    protocol: strict
    difficulty: easy

  - id: plain-placement
    kind: place-locks
    title: Locks for plain 2PL
    points: 4

  - id: cascade
    kind: construct-schedule
    title: What 2PL says about aborts
    points: 3
    goal: cascading-abort

  - id: serializable-not-2pl
    kind: construct-schedule
    title: 2PL and serializability
    points: 4
    goal: serializable-not-2pl

  - id: upgrade-deadlock
    kind: construct-schedule
    title: Upgrades and update locks
    points: 4
    goal: upgrade-deadlock
