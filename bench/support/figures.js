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
