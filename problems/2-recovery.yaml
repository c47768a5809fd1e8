# yaml-language-server: $schema=../set.schema.json
title: Aborts and recovery
instructions: |
  Serializability says nothing about what happens when a transaction aborts. These problems ask who has
  seen uncommitted data, what a rollback does to them, and which schedules are safe from it.
problems:
  - id: committed-too-soon
    kind: value-trace
    title: Committed too soon
    points: 3
    prompt: |
      Two transactions each double a balance. The second commits, and then the first fails.
    schedule: r1(A) w1(A := 2*A) r2(A) w2(A := 2*A) c2 a1
    initial: { A: 10 }

  - id: first-classes
    kind: recoverability
    title: Who reads from whom
    points: 3
    difficulty: easy

  - id: rollback-values
    kind: value-trace
    title: What a rollback leaves
    points: 4
    rollback: true

  - id: three-classes
    kind: recoverability
    title: Recoverable, cascadeless, strict
    points: 6

  - id: long-cascade
    kind: recoverability
    title: How far does an abort spread?
    points: 6
    difficulty: hard
    cascade: 3

  - id: audit-behind-locks
    kind: value-trace
    title: An audit behind locks
    points: 4
    prompt: |
      T1 moves 100 from account A to account B. Midway, T2 adds up the two accounts and stores the total
      in C. This time a lock manager makes the schedule strict.
    schedule: r1(A) w1(A := A - 100) r2(A) r2(B) w2(C := A + B) c2 r1(B) w1(B := B + 100) c1
    initial: { A: 1000, B: 1000, C: 0 }
    locking: true
