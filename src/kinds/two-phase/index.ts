import type { Kind } from '../define-kind.ts';

export const TWO_PHASE_KINDS: Kind[] = [];
