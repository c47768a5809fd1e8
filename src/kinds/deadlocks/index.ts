import type { Kind } from '../define-kind.ts';
import { deadlockPrevention } from './deadlock-prevention/kind.ts';
import { deadlockVictim } from './deadlock-victim/kind.ts';
import { lockQueue } from './lock-queue/kind.ts';
import { waitsFor } from './waits-for/kind.ts';

export const DEADLOCK_KINDS: Kind[] = [lockQueue, waitsFor, deadlockVictim, deadlockPrevention];
