import type { ProblemSeat, Standing } from '../../../store/standing.ts';
import type { CourseVisit } from '../../route.ts';

/** For the partial `grades/own-queries`, on a student's problem page. */
export function ownQueriesView(visit: CourseVisit, seat: ProblemSeat, standing: Standing): Promise<object | undefined> {
  void [visit, seat, standing];
  return Promise.resolve(undefined);
}
