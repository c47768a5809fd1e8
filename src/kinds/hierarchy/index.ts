import type { Kind } from '../define-kind.ts';

export const HIERARCHY_KINDS: Kind[] = [];
