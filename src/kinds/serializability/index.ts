import type { Kind } from '../define-kind.ts';
import { conflictSerializability } from './conflict/kind.ts';
import { recoverability } from './recoverability/kind.ts';
import { valueTrace } from './value-trace/kind.ts';
import { viewSerializability } from './view/kind.ts';

export const SERIALIZABILITY_KINDS: Kind[] = [conflictSerializability, viewSerializability, recoverability, valueTrace];
