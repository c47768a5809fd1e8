import type { Kind } from '../define-kind.ts';
import { requiredLocksKind } from './required-locks/kind.ts';

export const HIERARCHY_KINDS: Kind[] = [requiredLocksKind];
