import { existsSync, readFileSync } from 'node:fs';

export function percentile(values, percent) {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil((values.length * percent) / 100) - 1)];
}

export function median(values) {
  return percentile(values, 50);
}

export function millisecondsOf(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

/** On Linux, the ticks so far that the cores worked, and that a virtual machine's host kept them waiting. */
function ticks() {
  const columns = readFileSync('/proc/stat', 'utf8').split(/\s+/, 9).slice(1).map(Number);
  const [user, nice, system, , , interrupts, softInterrupts, stolen] = columns;
  return { worked: user + nice + system + interrupts + softInterrupts, stolen };
}

/** Returns what gives the share of the wanted processor time that the host has taken since, where the system says. */
export function watchHost() {
  if (!existsSync('/proc/stat')) return () => ({});
  const before = ticks();
  return () => {
    const [worked, stolen] = ['worked', 'stolen'].map((name) => ticks()[name] - before[name]);
    return { stolenPercent: (100 * stolen) / Math.max(1, worked + stolen) };
  };
}
