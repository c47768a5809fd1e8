import { InputError } from '../text/input-error.ts';
import { quote, suggest } from '../text/words.ts';
import { CONCEPT_KINDS } from './concepts/index.ts';
import { DEADLOCK_KINDS } from './deadlocks/index.ts';
import type { Kind } from './define-kind.ts';
import { HIERARCHY_KINDS } from './hierarchy/index.ts';
import { LOCK_MODE_KINDS } from './lock-modes/index.ts';
import { SERIALIZABILITY_KINDS } from './serializability/index.ts';
import { TWO_PHASE_KINDS } from './two-phase/index.ts';

/** In the order of the lectures. Each topic's folder lists its own kinds. */
export const TOPICS: readonly { title: string; kinds: readonly Kind[] }[] = [
  { title: 'Serializability and recovery', kinds: SERIALIZABILITY_KINDS },
  { title: 'Two-phase locking', kinds: TWO_PHASE_KINDS },
  { title: 'Lock modes', kinds: LOCK_MODE_KINDS },
  { title: 'Queues and deadlocks', kinds: DEADLOCK_KINDS },
  { title: 'Multiple granularity', kinds: HIERARCHY_KINDS },
];

/** The kinds that have a generator and a solver. */
export const KINDS: readonly Kind[] = TOPICS.flatMap(({ kinds }) => kinds);

/** All that a set can use: those, and questions that an author writes out. */
export const SET_KINDS: readonly Kind[] = [...KINDS, ...CONCEPT_KINDS];

export function kindNamed(id: string): Kind {
  const kind = SET_KINDS.find((candidate) => candidate.id === id);
  if (!kind)
    throw new InputError(
      `There is no kind ${quote(id)}. ${suggest(
        id,
        SET_KINDS.map((known) => known.id),
      )}`,
    );
  return kind;
}
