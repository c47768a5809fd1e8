/** A section's extensions go with it, so a change of section can make work late that was in time. */
import { scorerFor } from '../course/gradebook.ts';
import { movesAmong, type SectionMove } from '../course/impact.ts';
import type { Course, Member } from '../course/people.ts';
import { assignmentsOf } from './assignments.ts';
import { auditMoves, type Change } from './audit.ts';
import type { Client } from './client.ts';
import { loadWork } from './work.ts';

/** The scores that would move if these members went to these sections. */
export async function sectionMoves(
  client: Client,
  course: Course,
  movers: readonly { member: Member; section: string | null }[],
): Promise<SectionMove[]> {
  if (movers.length === 0) return [];
  const found: SectionMove[] = [];
  for (const assignment of await assignmentsOf(client, course)) {
    const extended = new Set<string | null>(assignment.extensions.flatMap(({ section }) => section ?? []));
    const score = scorerFor(course, assignment);
    for (const { member, section } of movers) {
      if (!extended.has(member.section) && !extended.has(section)) continue;
      const whose = { assignmentId: assignment.id, memberId: member.id };
      const work = (await loadWork(client, whose))(whose);
      const moves = movesAmong([{ member, before: score(member, work), after: score({ ...member, section }, work) }]);
      found.push(...moves.map((move) => ({ ...move, title: assignment.set.title })));
    }
  }
  return found;
}

export async function auditSectionMoves(tx: Client, change: Change, moves: readonly SectionMove[]): Promise<void> {
  for (const move of moves) await auditMoves(tx, change, move.title, 'a change of section', [move]);
}
