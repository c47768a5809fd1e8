/** Reads what scores are derived from: no problems and no answers, so that a whole class fits in memory. */
import type { Override, Round, Work } from '../course/work.ts';
import { Fraction } from '../text/fraction.ts';
import { groupBy } from '../text/lists.ts';
import type { Client } from './client.ts';
import type * as Row from './generated/sqlite/client.ts';
import { roundsWhere } from './rounds.ts';
import { filterBy, query } from './sql.ts';

export { toGrading } from './rounds.ts';

export interface Whose {
  assignmentId?: number;
  memberId?: number;
}

function toOverride({ problemId, points, reason }: Row.Override): Override {
  return { problemId, reason, points: points === null ? 'excused' : Fraction.parse(points) };
}

function byOwner<T extends Required<Whose>>(rows: readonly T[]): (whose: Required<Whose>) => T[] {
  const groups = groupBy(rows, ({ memberId }) => memberId);
  return ({ memberId, assignmentId }) => groups.get(memberId)?.filter((row) => row.assignmentId === assignmentId) ?? [];
}

export function loadRounds(
  client: Client,
  { memberId, assignmentId, problemId }: Required<Whose> & { problemId?: string },
): Promise<Round[]> {
  return roundsWhere(client, filterBy({ memberId, assignmentId, problemId }));
}

/** The work of some members, or on an assignment, to be looked up by both. */
export async function loadWork(
  client: Client,
  { memberId, assignmentId }: { assignmentId?: number; memberId?: number | readonly number[] },
): Promise<(whose: Required<Whose>) => Work> {
  const filter = filterBy({ memberId, assignmentId });
  const { sql, values } = filter;
  const rounds = byOwner(await roundsWhere(client, filter));
  const sittings = byOwner(await query<Row.Sitting>(client, `SELECT * FROM "Sitting" WHERE ${sql}`, values));
  const overrides = byOwner(await query<Row.Override>(client, `SELECT * FROM "Override" WHERE ${sql}`, values));
  return (whose) => ({
    startedAt: sittings(whose)[0]?.startedAt,
    rounds: rounds(whose),
    overrides: overrides(whose).map(toOverride),
  });
}
