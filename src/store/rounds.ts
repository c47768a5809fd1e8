/** Reads variants with their attempts, in one statement. Every submission and every score runs it. */
import { standingGrading, type Attempt, type Grading, type Mark, type Reason, type Round } from '../course/work.ts';
import { Fraction } from '../text/fraction.ts';
import { Recent } from '../text/recent.ts';
import type { Client } from './client.ts';
import { query, type Filter } from './sql.ts';

/** A variant, with one of its submissions if it has any, with one of that one's regradings if it has any. */
interface Joined extends Pick<Round, 'id' | 'problemId' | 'entryId' | 'kind' | 'forfeited'> {
  assignmentId: number;
  memberId: number;
  reason: Reason;
  revealedAt: Date | null;
  drafted: number | null;
  submissionId: number | null;
  submittedAt: Date;
  collected: boolean;
  score: string;
  misconceptions: string;
  newScore: string | null;
  newMisconceptions: string;
  keepsBetter: boolean;
}

export type OwnedRound = Round & Pick<Joined, 'assignmentId' | 'memberId'>;

const JOINED = `
  SELECT v."id", v."assignmentId", v."memberId", v."problemId", v."entryId", v."kind", v."reason", v."revealedAt",
    v."forfeited", s."id" AS "submissionId", s."submittedAt", s."collected", s."score", s."misconceptions",
    r."score" AS "newScore", r."misconceptions" AS "newMisconceptions", r."keepsBetter", d."variantId" AS "drafted"
  FROM "Variant" v
  LEFT JOIN "Draft" d ON d."variantId" = v."id"
  LEFT JOIN "Submission" s ON s."variantId" = v."id"
  LEFT JOIN "Regrading" r ON r."submissionId" = s."id"`;

/** It takes from Variant only what its index holds, and so never reads the pages on which the problems lie. */
const MARKED = `
  SELECT v."assignmentId", v."memberId", v."problemId", s."id" AS "submissionId", s."submittedAt", s."score",
    r."score" AS "newScore", r."keepsBetter"
  FROM "Variant" v
  JOIN "Submission" s ON s."variantId" = v."id"
  LEFT JOIN "Regrading" r ON r."submissionId" = s."id"`;

type Marked = Pick<
  Joined,
  'assignmentId' | 'memberId' | 'problemId' | 'submissionId' | 'submittedAt' | 'score' | 'newScore' | 'keepsBetter'
>;

const IN_ORDER = 'ORDER BY v."memberId", v."assignmentId", v."problemId", v."round", s."attempt", r."id"';

/** A whole class gets only a few different scores. */
const scores = new Recent<Fraction>(1_000);

function scoreFrom(text: string): Fraction {
  return scores.get(text, () => Fraction.parse(text));
}

export function toGrading(row: { score: string; misconceptions: string; keepsBetter?: boolean }): Grading {
  const misconceptions = row.misconceptions === '' ? [] : row.misconceptions.split(' ');
  return { score: scoreFrom(row.score), misconceptions, keepsBetter: row.keepsBetter };
}

function addAttempt(attempts: Attempt[], id: number, row: Joined): void {
  const { submittedAt, collected, newScore, keepsBetter } = row;
  const soFar = attempts.at(-1)?.id === id ? attempts.pop() : undefined;
  const regradings =
    newScore === null ? [] : [toGrading({ score: newScore, misconceptions: row.newMisconceptions, keepsBetter })];
  const { score, misconceptions } = standingGrading<Grading>(soFar ?? toGrading(row), regradings);
  attempts.push({ id, submittedAt, collected, score, misconceptions });
}

/** Each problem's rounds come oldest first, as do their attempts. */
export async function roundsWhere(client: Client, { sql, values }: Filter): Promise<OwnedRound[]> {
  const rounds: OwnedRound[] = [];
  let attempts: Attempt[] = [];
  for (const row of await query<Joined>(client, `${JOINED} WHERE ${sql} ${IN_ORDER}`, values)) {
    const { id, assignmentId, memberId, problemId, entryId, kind, reason, forfeited } = row;
    if (rounds.at(-1)?.id !== id) {
      const [revealed, hasDraft] = [row.revealedAt !== null, row.drafted !== null];
      attempts = [];
      rounds.push({
        id,
        assignmentId,
        memberId,
        problemId,
        entryId,
        kind,
        reason,
        revealed,
        forfeited,
        attempts,
        hasDraft,
      });
    }
    if (row.submissionId !== null) addAttempt(attempts, row.submissionId, row);
  }
  return rounds;
}

/** The standing score and the time of each answer, oldest first within a problem. Each comes as a round of its own. */
export async function marksWhere(
  client: Client,
  { sql, values }: Filter,
): Promise<(Pick<Marked, 'assignmentId' | 'memberId' | 'problemId'> & { attempts: Mark[] })[]> {
  const rounds = [];
  let last: { id: number | null; mark: Mark } | undefined;
  for (const row of await query<Marked>(client, `${MARKED} WHERE ${sql} ${IN_ORDER}`, values)) {
    const { assignmentId, memberId, problemId, submissionId, submittedAt, newScore, keepsBetter } = row;
    if (last?.id !== submissionId) {
      last = { id: submissionId, mark: { submittedAt, score: scoreFrom(row.score) } };
      rounds.push({ assignmentId, memberId, problemId, attempts: [last.mark] });
    }
    if (newScore !== null)
      last.mark.score = standingGrading<Omit<Grading, 'misconceptions'>>(last.mark, [
        { score: scoreFrom(newScore), keepsBetter },
      ]).score;
  }
  return rounds;
}
