title: Lock modes and queues
instructions: |
  Two locks can be held together when what they allow can happen in either order with the same result.
  Work each matrix out from that one idea. A row earns its marks only if all of it is right.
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
