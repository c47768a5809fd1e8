import type { Kind } from '../define-kind.ts';
import { deadlockPrevention } from './deadlock-prevention/kind.ts';
import { waitsFor } from './waits-for/kind.ts';

export const DEADLOCK_KINDS: Kind[] = [waitsFor, deadlockPrevention];
