const REDRAW_MS = 200;
const LOG_MS = 2_000;

/**
 * Shows how far a long command has come, on standard error. A terminal gets one line that is redrawn and then wiped,
 * and a log gets a line every two seconds. A command that is quick shows nothing.
 */
export function progress(title: string, stderr = process.stderr): (done: number, total: number) => void {
  const pause = stderr.isTTY ? REDRAW_MS : LOG_MS;
  let nextAt = performance.now() + pause;
  let drawn = false;
  return (done, total) => {
    if (done >= total) {
      if (drawn) stderr.write('\r\x1b[K');
      drawn = false;
    } else if (performance.now() >= nextAt) {
      nextAt = performance.now() + pause;
      drawn = stderr.isTTY;
      const text = `${title}: ${done} of ${total} (${Math.floor((100 * done) / total)}%)`;
      stderr.write(drawn ? `\r${text}\x1b[K` : `${text}\n`);
    }
  };
}
