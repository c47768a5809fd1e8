import type { Kind } from '../define-kind.ts';
import { waitsFor } from './waits-for/kind.ts';

export const DEADLOCK_KINDS: Kind[] = [waitsFor];
