import { z } from 'zod';
import { ROLES } from '../../course/people.ts';
import { DEMO_SLUG, demoMember, demoToken } from '../../demo/demo.ts';
import { sameSecret, signIn, signOut } from '../cookies.ts';
import { readParam } from '../input.ts';
import { coursePath } from '../paths.ts';
import { notFound, page, redirect, type Reply } from '../reply.ts';
import { get, post, type Route, type Visit } from '../route.ts';

async function signInToDemo(visit: Visit): Promise<Reply> {
  const { site, db, params } = visit;
  const role = readParam(params.role, z.enum(ROLES));
  if (!site.demo || !sameSecret(params.token, demoToken(db, role))) notFound();
  const member = (await demoMember(db.read, role)) ?? notFound();
  await signIn(visit, member.user.id);
  return redirect(coursePath({ slug: DEMO_SLUG }));
}

export const signInRoutes: Route[] = [
  get('/sign-in', 'anyone', ({ site }) =>
    page('sign-in', 'Sign in', { demo: site.demo, openPractice: site.openPractice }),
  ),
  get('/demo/:role/:token', 'anyone', signInToDemo),
  post('/sign-out', 'anyone', async (visit) => {
    await signOut(visit);
    return redirect('/sign-in', 'You are signed out.');
  }),
];
