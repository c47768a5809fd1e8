import type { Kind } from '../define-kind.ts';

export const SERIALIZABILITY_KINDS: Kind[] = [];
