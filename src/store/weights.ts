import type { Course } from '../course/people.ts';
import { assignmentsOf, savePolicy } from './assignments.ts';
import { audit, type Change } from './audit.ts';
import type { Client } from './client.ts';

/** Says how the course total is made. `weights` are by short name; an assignment that is not among them keeps its own. */
export async function saveWeights(
  tx: Client,
  change: Change,
  totalBy: Course['totalBy'],
  weights: ReadonlyMap<string, number>,
): Promise<void> {
  const { count } = await tx.course.updateMany({
    where: { id: change.course.id, totalBy: { not: totalBy } },
    data: { totalBy },
  });
  if (count > 0) await audit(tx, change, `The course total now goes by ${totalBy}.`);
  for (const assignment of await assignmentsOf(tx, change.course)) {
    const { slug, policy, set } = assignment;
    const weight = weights.get(slug) ?? policy.weight;
    if (weight === policy.weight) continue;
    await savePolicy(tx, assignment, { ...policy, weight });
    await audit(tx, change, `Changed the weight of "${set.title}" from ${policy.weight} to ${weight}.`);
  }
}
