import { allOrNothing, type Marked } from '../marks.ts';

/** A conclusion could be guessed, so it counts only if the work that it follows from is at least half right. */
export function withEvidence(conclusion: Marked, evidence: Marked, what: string): Marked {
  if (evidence.earned.compare(0.5) >= 0 || conclusion.earned.equals(0)) return conclusion;
  return allOrNothing(...conclusion.reasons, `This counts only with at least half of the marks for ${what}.`);
}
