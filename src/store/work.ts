/** Reads what scores are derived from: no problems and no answers, so that a whole class fits in memory. */
import {
  standingGrading,
  type Attempt,
  type Grading,
  type Override,
  type Reason,
  type Round,
  type Work,
} from '../course/work.ts';
import { Fraction } from '../text/fraction.ts';
import { groupBy } from '../text/lists.ts';
import type { Client } from './client.ts';
import type { Prisma } from './generated/sqlite/client.ts';
import type * as Row from './generated/sqlite/client.ts';

export interface Whose {
  assignmentId?: number;
  memberId?: number;
}

const GRADING = { score: true, misconceptions: true } as const;

const ROUND = {
  id: true,
  assignmentId: true,
  memberId: true,
  problemId: true,
  entryId: true,
  kind: true,
  reason: true,
  revealedAt: true,
  forfeited: true,
  submissions: {
    orderBy: { attempt: 'asc' },
    select: {
      id: true,
      submittedAt: true,
      collected: true,
      ...GRADING,
      regradings: { orderBy: { id: 'asc' }, select: { ...GRADING, keepsBetter: true } },
    },
  },
} as const satisfies Prisma.VariantSelect;

type RoundRow = Prisma.VariantGetPayload<{ select: typeof ROUND }>;

export function toGrading(row: { score: string; misconceptions: string; keepsBetter?: boolean }): Grading {
  const misconceptions = row.misconceptions === '' ? [] : row.misconceptions.split(' ');
  return { score: Fraction.parse(row.score), misconceptions, keepsBetter: row.keepsBetter };
}

function toAttempt(row: RoundRow['submissions'][number]): Attempt {
  const { score, misconceptions } = standingGrading(toGrading(row), row.regradings.map(toGrading));
  return { id: row.id, submittedAt: row.submittedAt, collected: row.collected, score, misconceptions };
}

function toRound({ id, problemId, entryId, kind, reason, revealedAt, forfeited, submissions }: RoundRow): Round {
  const attempts = submissions.map(toAttempt);
  return { id, problemId, entryId, kind, reason: reason as Reason, revealed: revealedAt !== null, forfeited, attempts };
}

function toOverride({ problemId, points, reason }: Row.Override): Override {
  return { problemId, reason, points: points === null ? 'excused' : Fraction.parse(points) };
}

export async function loadRounds(client: Client, where: Required<Whose> & { problemId?: string }): Promise<Round[]> {
  return (await client.variant.findMany({ where, select: ROUND, orderBy: { round: 'asc' } })).map(toRound);
}

/** The work of a member, or on an assignment, to be looked up by both. */
export async function loadWork(client: Client, where: Whose): Promise<(whose: Required<Whose>) => Work> {
  const keyOf = ({ assignmentId, memberId }: Required<Whose>): string => `${assignmentId} ${memberId}`;
  const rounds = groupBy(await client.variant.findMany({ where, select: ROUND, orderBy: { round: 'asc' } }), keyOf);
  const sittings = groupBy(await client.sitting.findMany({ where }), keyOf);
  const overrides = groupBy(await client.override.findMany({ where }), keyOf);
  return (whose) => ({
    startedAt: sittings.get(keyOf(whose))?.[0]?.startedAt,
    rounds: rounds.get(keyOf(whose))?.map(toRound) ?? [],
    overrides: overrides.get(keyOf(whose))?.map(toOverride) ?? [],
  });
}
