/** All that the solver does for a form that a student sends. */
import { isUntouched, type Reading } from '../kinds/fields/answer.ts';
import type { FormValues } from '../kinds/fields/field.ts';
import { markOf, type Marked } from './submissions.ts';
import { openKept, type Kept } from './variants.ts';

export interface Judged extends Reading {
  /** The names of all fields, if nothing at all was entered. */
  untouched: string[] | undefined;
  /** Unless it has faults. */
  marked: Marked | undefined;
}

export function judge({ stored, form }: { stored: Kept; form: FormValues }): Judged {
  const variant = openKept(stored);
  const { fields } = variant.question;
  const { answer, faults, blanks } = variant.readForm(form);
  return {
    answer,
    faults,
    blanks,
    untouched: isUntouched(fields, answer) ? Object.keys(fields) : undefined,
    marked: faults.size === 0 ? markOf(variant, answer) : undefined,
  };
}
