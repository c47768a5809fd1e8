import type { Member } from '../course/people.ts';
import type { Outcome } from '../course/suggest-practice.ts';
import type { Grade, Variant } from '../kinds/variant.ts';
import type { Client } from './client.ts';
import { toGrading } from './work.ts';

const REMEMBERED = 300;

/** Only the first answer to a practice problem is kept, since its solution is shown at once. */
export async function recordPractice(
  tx: Client,
  key: { memberId: number; kind: string; number: string },
  { score, diagnoses }: Grade,
  answeredAt: Date,
): Promise<void> {
  const misconceptions = diagnoses.map(({ id }) => id).join(' ');
  await tx.practice.upsert({
    where: { memberId_kind_number: key },
    create: { ...key, score: score.toString(), misconceptions, answeredAt },
    update: {},
  });
}

export async function practiceOutcomes(client: Client, member: Member): Promise<Outcome[]> {
  const rows = await client.practice.findMany({
    where: { memberId: member.id },
    orderBy: { id: 'desc' },
    take: REMEMBERED,
  });
  return rows.map((row) => ({ kind: row.kind, at: row.answeredAt, ...toGrading(row) }));
}

/** Whether this very problem has been dealt to the person for a grade. */
export async function isGradedFor(client: Client, member: Member, variant: Variant): Promise<boolean> {
  const where = { memberId: member.id, kind: variant.kind, problem: JSON.stringify(variant.toJson()) };
  return (await client.variant.count({ where })) > 0;
}
