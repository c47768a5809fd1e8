import type { Kind } from '../define-kind.ts';
import { choiceKind } from './choice.ts';

export const CONCEPT_KINDS: readonly Kind[] = [
  choiceKind(
    { id: 'single-choice', title: 'Single choice', summary: 'Choose the one right option of a question of your own.' },
    false,
  ),
  choiceKind(
    { id: 'multiple-choice', title: 'Multiple choice', summary: 'Choose all right options of a question of your own.' },
    true,
  ),
];
