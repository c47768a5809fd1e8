# yaml-language-server: $schema=../set.schema.json
title: Lock modes and queues
instructions: |
  Two locks can be held together when what they allow can happen in either order with the same result.
  Work each matrix out from that one idea. A row earns its marks only if all of it is right.
  The last problems follow the requests that cannot be granted into the queue.
problems:
  - id: reads-writes-copies
    kind: compatibility-matrix
    title: Reads, writes and copies
    points: 3
    family: copy
    difficulty: easy

  - id: update-locks
    kind: compatibility-matrix
    title: Update locks
    points: 3
    prompt: |
      Two transactions that both read an item under S and then both upgrade will deadlock.
      The update lock, `UPD`, is there to prevent that.
    family: update

  - id: intention-locks
    kind: compatibility-matrix
    title: Who can share a table
    points: 4
    family: intention

  - id: invented-operations
    kind: compatibility-matrix
    title: Design the locks for new operations
    points: 5

  - id: first-come-first-served
    kind: lock-queue
    title: First come, first served
    points: 4
    rules: { queue: fifo }

  - id: skipping-the-queue
    kind: lock-queue
    title: Skipping the queue
    points: 4
    prompt: |
      This lock manager grants whatever the holders allow, however long others have waited. More requests are granted
      at once, but someone may pay for it.
    rules: { queue: skipping }
    starvation: true

  - id: update-locks-in-a-queue
    kind: lock-queue
    title: Update locks in a queue
    points: 5
    prompt: |
      A transaction that reads an item and expects to write it can take an update lock (UPD), and upgrade it to X later.
    difficulty: hard
    modes: update
