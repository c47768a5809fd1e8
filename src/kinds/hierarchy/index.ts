import type { Kind } from '../define-kind.ts';
import { blockingModesKind } from './blocking-modes/kind.ts';
import { hierarchyCheckKind } from './hierarchy-check/kind.ts';
import { nextLocksKind } from './next-locks/kind.ts';
import { requiredLocksKind } from './required-locks/kind.ts';

export const HIERARCHY_KINDS: Kind[] = [requiredLocksKind, blockingModesKind, nextLocksKind, hierarchyCheckKind];
