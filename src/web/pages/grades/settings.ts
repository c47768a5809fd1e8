import { z } from 'zod';
import { policySchema, type Policy } from '../../../course/assignment.ts';
import { isAtLeast } from '../../../course/people.ts';
import { describeChanges } from '../../../course/policy-words.ts';
import { changePolicy, setReleased } from '../../../store/amendments.ts';
import { InputError } from '../../../text/input-error.ts';
import { readInputs } from '../../input.ts';
import { seatOf } from '../../lookup.ts';
import { ASSIGNMENT } from '../../paths.ts';
import { redirect, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';
import { readFilled, sendBack, typed, withFaults, type Returned } from './form.ts';
import { amendingBy, describeMoves, NOT_YET } from './impact.ts';
import { policyForm } from './policy-form.ts';
import { settingsPage, settingsPath } from './settings-page.ts';

function readSeen(json: string): Policy {
  try {
    return policySchema.parse(JSON.parse(json));
  } catch {
    throw new InputError('The form arrived damaged. Open the page afresh.');
  }
}

/** The policy that the form was drawn from. */
const steering = z.object({ _seen: typed(readSeen).optional() });

async function savePolicy(visit: CourseVisit): Promise<Reply> {
  const { course, member, form } = visit;
  const { assignment } = await seatOf(visit);
  const isInstructor = isAtLeast(member.role, 'instructor');
  const expected = readInputs(form, steering)._seen ?? assignment.policy;
  const back = (returned: Returned): Promise<Reply> => settingsPage(visit, assignment, { ...returned, form: 'policy' });
  const filled = readFilled(form, policyForm(assignment.policy, course.timeZone));
  if (!filled.data) return back(withFaults(filled));

  // A weight moves course totals whether or not this assignment has work.
  const wanted = isInstructor ? filled.data : { ...filled.data, weight: assignment.policy.weight };
  const outcome = await changePolicy(amendingBy(visit, assignment), wanted, {
    expected,
    onlyBeforeWork: !isInstructor,
  });
  const href = settingsPath(course, assignment);
  if (outcome === 'unchanged') return redirect(href, 'These are the settings already.', 'info');
  if (outcome === 'has-work')
    return back(
      sendBack(
        filled,
        403,
        'Nothing was saved. Students have begun, so only an instructor can change these settings now. You can still grant extensions.',
      ),
    );
  if (outcome === 'stale') {
    const changes = describeChanges(expected, assignment.policy, course.timeZone).join('; ');
    return back(
      sendBack(
        filled,
        409,
        `Nothing was saved, because someone else has changed the settings (${changes}). Yours are below: save again to replace theirs.`,
      ),
    );
  }
  if (outcome.made) return redirect(href, `The settings are saved. ${describeMoves(outcome.impact.moves)}`);
  return settingsPage(visit, assignment, {
    ...sendBack(filled, 200, NOT_YET, 'warning'),
    form: 'policy',
    impact: outcome.impact,
  });
}

async function release(visit: CourseVisit): Promise<Reply> {
  const { assignment } = await seatOf(visit);
  const released = readInputs(visit.form, z.object({ released: z.enum(['yes', 'no']) })).released === 'yes';
  await setReleased(
    amendingBy(visit, assignment, () => false),
    released,
  );
  return redirect(
    settingsPath(visit.course, assignment),
    released ? 'Scores and solutions are released.' : 'The release is taken back.',
  );
}

export const settingsRoutes: Route[] = [
  get(`${ASSIGNMENT}/settings`, 'ta', async (visit) => settingsPage(visit, (await seatOf(visit)).assignment)),
  post(`${ASSIGNMENT}/settings`, 'ta', savePolicy),
  post(`${ASSIGNMENT}/release`, 'instructor', release),
];
