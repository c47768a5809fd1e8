import type { Kind } from '../define-kind.ts';

export const LOCK_MODE_KINDS: Kind[] = [];
