import type { Kind } from '../define-kind.ts';
import { constructSchedule } from './construct-schedule/kind.ts';
import { placeLocksKind } from './place-locks/kind.ts';
import { twoPhaseCheck } from './two-phase-check/kind.ts';

export const TWO_PHASE_KINDS: Kind[] = [twoPhaseCheck, placeLocksKind, constructSchedule];
