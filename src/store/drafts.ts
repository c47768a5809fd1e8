/** Work that is entered and not yet sent. It costs no attempt, and counts when a time limit runs out. */
import type { Assignment } from '../course/assignment.ts';
import type { Course } from '../course/people.ts';
import { isUntouched } from '../kinds/fields/answer.ts';
import type { Answer, FormValues } from '../kinds/fields/field.ts';
import type { Variant } from '../kinds/variant.ts';
import { problemsOf } from '../sets/problems.ts';
import type { Client } from './client.ts';
import type { Database } from './database.ts';
import { toMember, toUser } from './members.ts';
import { loadStanding, termsAt, type ProblemSeat } from './standing.ts';
import { graded, isRepeated, refusalOf, type Refusal } from './submissions.ts';
import { openStored } from './variants.ts';

export interface Draft {
  variantId: number;
  form: FormValues;
  /** How many answers the page knew of. Without it the draft is saved whatever has been sent since. */
  after?: number | undefined;
}

export async function saveDraft(db: Database, seat: ProblemSeat, draft: Draft): Promise<'saved' | 'stale' | Refusal> {
  const { variantId } = draft;
  return db.write(async (tx) => {
    const standing = await loadStanding(tx, seat);
    const refusal = refusalOf(standing, variantId);
    if (refusal) return refusal;
    // An autosave can arrive after the submission that followed it.
    if (draft.after !== undefined && draft.after !== standing.rounds.at(-1)?.attempts.length) return 'stale';
    const data = { form: JSON.stringify(draft.form), savedAt: seat.now };
    await tx.draft.upsert({
      where: { variantId },
      create: { variantId, ...data },
      update: data,
      select: { variantId: true },
    });
    return 'saved';
  });
}

export async function findDraft(
  client: Client,
  variantId: number,
): Promise<{ form: FormValues; savedAt: Date } | undefined> {
  const row = await client.draft.findUnique({ where: { variantId } });
  return row ? { form: JSON.parse(row.form) as FormValues, savedAt: row.savedAt } : undefined;
}

/** Nobody is there to mend a field that cannot be read, so the rest is graded without it. */
function readablePart(variant: Variant, form: FormValues): Answer {
  const { answer, faults } = variant.readForm(form);
  const rest = Object.entries(form).filter(([name]) => !faults.has(name) && !faults.has(name.split('.')[0] ?? ''));
  if (faults.size === 0) return answer;
  return rest.length < Object.keys(form).length ? readablePart(variant, Object.fromEntries(rest)) : {};
}

async function collect(tx: Client, seat: ProblemSeat, variantId: number): Promise<void> {
  const draft = await tx.draft.findUnique({ where: { variantId }, include: { variant: true } });
  if (!draft) return;
  await tx.draft.delete({ where: { variantId } });
  const variant = openStored(draft.variant);
  const form = JSON.parse(draft.form) as FormValues;
  const answer = readablePart(variant, form);
  const before = await tx.submission.count({ where: { variantId } });
  // An emptied or unreadable form must not take the place of an answer that was sent.
  if (isUntouched(variant.question.fields, answer) && (before > 0 || variant.readForm(form).faults.size === 0)) return;
  const data = graded({ variantId, variant, form, answer });
  if (await isRepeated(tx, seat, data)) return;
  await tx.submission.create({ data: { ...data, attempt: before + 1, submittedAt: draft.savedAt, collected: true } });
}

/** Turns the drafts of those whose time is up into submissions. Whatever shows a score calls this first. */
export async function collectDrafts(
  db: Database,
  { course, assignment, now }: { course: Course; assignment: Assignment; now: Date },
  memberId?: number,
): Promise<void> {
  if (assignment.policy.minutes === undefined) return;
  const assignmentId = assignment.id;
  const problems = problemsOf(assignment.set);
  const rows = await db.read.variant.findMany({
    where: { assignmentId, memberId, draft: { isNot: null } },
    select: { id: true, problemId: true, member: { include: { user: true, sittings: { where: { assignmentId } } } } },
  });
  await Promise.all(
    rows.map(async (row) => {
      const seat = { course, assignment, now, member: toMember(row.member, toUser(row.member.user)) };
      const problem = problems.find(({ id }) => id === row.problemId);
      if (problem && termsAt(seat, row.member.sittings[0]?.startedAt).phase === 'closed')
        await db.write((tx) => collect(tx, { ...seat, problem }, row.id));
    }),
  );
}
