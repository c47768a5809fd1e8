import { totalOf } from '../../course/gradebook.ts';
import { assignmentsOf } from '../../store/assignments.ts';
import { resultsOf } from '../../store/results.ts';
import { termsAt } from '../../store/standing.ts';
import { assignmentPath, COURSE } from '../paths.ts';
import { page, type Reply } from '../reply.ts';
import { get, type CourseVisit, type Route } from '../route.ts';
import { describePhase, scoreView } from '../views/scores.ts';

async function showCourse(visit: CourseVisit): Promise<Reply> {
  const { db, course, member, now } = visit;
  const assignments = await assignmentsOf(db.read, course);
  const results = await resultsOf(db, visit, assignments);
  const isStudent = member.role === 'student';
  const total = totalOf(
    course,
    assignments,
    results.map(({ score }) => score),
  );
  // Staff are held to no dates, so they are shown those of the class.
  const anyStudent = { ...member, role: 'student', section: null } as const;
  return page('course', course.title, {
    weighted: course.totalBy === 'weights',
    total:
      isStudent && results.length > 0 && results.every(({ terms }) => terms.showsScores) ? scoreView(total) : undefined,
    assignments: results.map(({ assignment, terms, score }) => ({
      title: assignment.set.title,
      href: assignmentPath(course, assignment),
      when: describePhase(
        assignment,
        isStudent ? terms : termsAt({ course, assignment, now, member: anyStudent }, undefined),
        course.timeZone,
        now,
      ),
      problems: score.problems.length,
      answered: score.problems.filter(({ answered }) => answered).length,
      excused: terms.showsScores && score.excused,
      score: isStudent && terms.showsScores ? scoreView(score) : undefined,
    })),
  });
}

export const courseRoutes: Route[] = [get(COURSE, 'student', showCourse)];
