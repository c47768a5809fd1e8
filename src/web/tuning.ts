/** Node expects idle cores for optimising and collecting. A small server has none just when a whole class arrives. */
import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

const V8_FLAGS = [
  // Where memory is plenty, V8 lets the heap grow to four times what is in use before it collects.
  '--heap-growing-percent=70',
  // A collection that is shared out waits for helpers which have no core to run on.
  '--no-parallel-scavenge',
  // With its usual inlining, optimising takes half a core while an exam opens, and the result runs no faster.
  '--no-turbo-inline-array-builtins',
  '--max-inlined-bytecode-size-cumulative=150',
  // Requests wait long enough for V8 to take their objects for lasting ones, which only a full collection then frees.
  '--no-allocation-site-pretenuring',
];

const HELPERS_NICER_BY = 5;
const NICEST = 19;

/** The threads that exist so far are Node's own helpers. Only Linux gives each thread its own priority. */
function putHelpersLast(): void {
  try {
    const priority = Math.min(NICEST, getPriority() + HELPERS_NICER_BY);
    for (const thread of readdirSync('/proc/self/task').map(Number))
      if (thread !== process.pid) setPriority(thread, priority);
  } catch {
    // Where it is not allowed, the server is only a little slower.
  }
}

/** Call it before starting a thread of our own. */
export function tuneRuntime(): void {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
  if (process.platform === 'linux') putHelpersLast();
}
