import type { Kind } from '../define-kind.ts';

export const CONCEPT_KINDS: readonly Kind[] = [];
