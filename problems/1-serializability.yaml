# yaml-language-server: $schema=../set.schema.json
title: Serializability
instructions: |
  A schedule is correct if it does what some serial order of its transactions would do. These problems
  start from the values that go wrong when it does not, and end with the two tests for it. Where several
  orders or cycles are right, any one of them earns full marks.
problems:
  - id: add-and-double
    kind: value-trace
    title: Two transactions, two orders
    points: 3
    prompt: |
      T1 adds 10 to each of two items, and T2 doubles each. Alone, either keeps **A = B**.
    schedule: r1(A) w1(A := A + 10) r2(A) w2(A := 2*A) r2(B) w2(B := 2*B) c2 r1(B) w1(B := B + 10) c1
    initial: { A: 10, B: 10 }

  - id: first-graph
    kind: conflict-serializability
    title: A first precedence graph
    points: 3
    difficulty: easy

  - id: three-way-values
    kind: value-trace
    title: Follow the values
    points: 4
    rollback: false

  - id: order-or-cycle
    kind: conflict-serializability
    title: An order or a cycle
    points: 5

  - id: increments
    kind: conflict-serializability
    title: Increments
    points: 5
    prompt: |
      Some of these transactions increment an item. Before you draw, work out which pairs of operations
      could be swapped without anyone noticing.
    increments: true

  - id: blind-writes
    kind: view-serializability
    title: Blind writes
    points: 5
    prompt: |
      A write is *blind* if its transaction has not read the item first.

  - id: five-transactions
    kind: view-serializability
    title: Both tests, on five transactions
    points: 7
    difficulty: hard
