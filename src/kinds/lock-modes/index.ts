import type { Kind } from '../define-kind.ts';
import { compatibilityMatrix } from './compatibility-matrix/kind.ts';

export const LOCK_MODE_KINDS: Kind[] = [compatibilityMatrix];
