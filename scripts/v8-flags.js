import { execFileSync } from 'node:child_process';

const known = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' });

/**
 * For the compiler, the linter and the tests. V8 expects idle cores for collecting and optimising, and here there are
 * none. Its flags come and go, and Node refuses one that it does not know.
 */
export const V8_FLAGS = [
  '--single-threaded-gc',
  '--min-semi-space-size=32',
  '--initial-old-space-size=1000',
  '--interrupt-budget=400000',
  '--max-inlined-bytecode-size-cumulative=150',
].filter((flag) => known.includes(`  ${flag.split('=')[0]} (`));
