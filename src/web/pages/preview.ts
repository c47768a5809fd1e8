/** Reads a schedule while it is typed, so that the browser needs no parser of its own. It solves nothing. */
import { z } from 'zod';
import { parseProblemSchedule } from '../../kinds/schemas.ts';
import { InputError } from '../../text/input-error.ts';
import { readInputs } from '../input.ts';
import { json, notFound, type Reply } from '../reply.ts';
import { post, type Route, type Visit } from '../route.ts';
import { stepView } from '../views/inputs.ts';

function readSchedule({ site, user, form }: Visit): Reply {
  if (!user && !site.openPractice) notFound();
  const { text, items } = readInputs(form, z.object({ text: z.string().optional(), items: z.string().default('') }));
  try {
    return json({ steps: text === undefined ? [] : parseProblemSchedule(text, items.split(' ')).map(stepView) });
  } catch (error) {
    if (error instanceof InputError) return json({ fault: error.message });
    throw error;
  }
}

export const previewRoutes: Route[] = [post('/read-schedule', 'anyone', readSchedule)];
