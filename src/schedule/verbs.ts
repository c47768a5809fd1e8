import { LOCK_MODES, type LockMode, type Operation } from './operation.ts';

export type Verb =
  | { type: Exclude<Operation['type'], 'lock'> }
  | { type: 'lock'; mode: LockMode }
  /** Textbooks use it for two different things. */
  | { type: 'ambiguous'; mend: string };

const verbs = new Map<string, Verb>();

function define(verb: Verb, spellings: string): void {
  for (const spelling of spellings.split(' ')) verbs.set(spelling, verb);
}

const MODE_WORDS: Readonly<Record<LockMode, readonly string[]>> = {
  IS: ['is'],
  IX: ['ix'],
  S: ['s', 'r', 'read', 'shared', 'share'],
  SIX: ['six'],
  UPD: ['upd', 'update'],
  I: ['i', 'inc', 'increment'],
  X: ['x', 'w', 'write', 'exclusive'],
  L: [],
};

for (const mode of LOCK_MODES) {
  define({ type: 'lock', mode }, mode.toLowerCase());
  for (const word of MODE_WORDS[mode]) define({ type: 'lock', mode }, `${word}l l${word} ${word}lock lock${word}`);
}
define({ type: 'lock', mode: 'L' }, 'lock');
define({ type: 'lock', mode: 'UPD' }, 'locku');
define({ type: 'lock', mode: 'X' }, 'upgrade');
define(
  { type: 'unlock' },
  'u un unl unlock release rel ru wu su xu us ux ur uw unlocks unlockx readunlock writeunlock',
);
define({ type: 'read' }, 'r rd read readitem');
define({ type: 'write' }, 'w wr write writeitem');
define({ type: 'increment' }, 'inc incr increment');
define({ type: 'copy' }, 'copy cp');
define({ type: 'begin' }, 'b begin start bot');
define({ type: 'commit' }, 'c com cmt commit commits');
define({ type: 'abort' }, 'a abort aborts rollback rb');
define({ type: 'ambiguous', mend: 'U1(A) for an unlock or UPD1(A) for an update lock' }, 'ul lu ulock');

/** Letter case, hyphens and underscores do not matter: `Lock-X`, `lock_x` and `LOCKX` are one verb. */
export function verbOf(word: string): Verb | undefined {
  return verbs.get(word) ?? verbs.get(word.toLowerCase().replace(/[-_]/g, ''));
}
