# yaml-language-server: $schema=../set.schema.json
title: Multiple granularity
instructions: |
  A lock on a node covers everything below it, and the intention modes IS, IX and SIX announce what happens further down.
  Work from the root towards the leaves. Where several sets of locks are equally good, any of them earns full marks.
problems:
  - id: read-a-page
    kind: required-locks
    title: Reading one page
    points: 2
    tree: db(t1(p1(r1 r2) p2(r3 r4)) t2(p3(r5 r6)))
    levels: [database, table, page, record]
    read: [p2]

  - id: first-task
    kind: required-locks
    title: A read and a write
    points: 3
    difficulty: easy

  - id: what-blocks
    kind: blocking-modes
    title: What stands in the way
    points: 5

  - id: scan-and-update
    kind: required-locks
    title: Scan and update
    points: 4
    six: true

  - id: what-comes-next
    kind: next-locks
    title: What could be locked next
    points: 5

  - id: find-the-faults
    kind: hierarchy-check
    title: A careless lock manager
    points: 5

  - id: long-task
    kind: required-locks
    title: Five accesses, no lock wasted
    points: 5
    difficulty: hard
