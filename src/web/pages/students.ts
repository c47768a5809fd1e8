/** For staff: the class list, and the way down to one student's work. */
import { z } from 'zod';
import { totalOf } from '../../course/gradebook.ts';
import { byName } from '../../course/people.ts';
import { roundsOf } from '../../course/work.ts';
import { assignmentsOf } from '../../store/assignments.ts';
import { membersOf } from '../../store/members.ts';
import { resultsOf } from '../../store/results.ts';
import { sure } from '../../text/lists.ts';
import { readInputs } from '../input.ts';
import { seatOf, studentOf } from '../lookup.ts';
import { COURSE, coursePath, STUDENT, STUDENT_WORK, studentPath } from '../paths.ts';
import { page, type Reply } from '../reply.ts';
import { get, type CourseVisit, type Route } from '../route.ts';
import { matchesSearch } from '../views/search.ts';
import { describePhase, remarkOn, scoreView } from '../views/scores.ts';

async function showStudents({ db, course, query }: CourseVisit): Promise<Reply> {
  const { search } = readInputs(query, z.object({ search: z.string().max(200).default('') }));
  const students = (await membersOf(db.read, course))
    .filter((member) => member.role === 'student' && matchesSearch(member, search))
    .sort(byName)
    .map((member) => ({ ...member, href: studentPath(course, member) }));
  return page('students', 'Students', { students, search });
}

async function showStudent(visit: CourseVisit): Promise<Reply> {
  const { db, course, now } = visit;
  const member = await studentOf(visit);
  const assignments = await assignmentsOf(db.read, course);
  const results = await resultsOf(db, { course, member, now }, assignments);
  const data = {
    student: member,
    total: scoreView(
      totalOf(
        course,
        assignments,
        results.map(({ score }) => score),
      ),
    ),
    assignments: results.map(({ assignment, score }) => ({
      title: assignment.set.title,
      href: studentPath(course, member, assignment),
      answered: score.problems.filter(({ answered }) => answered).length,
      problems: score.problems.length,
      score: scoreView(score),
      remark: remarkOn(score),
    })),
  };
  return page('student', member.user.name, data, {
    crumbs: [{ label: 'Students', href: `${coursePath(course)}/students` }],
  });
}

async function showWork(visit: CourseVisit): Promise<Reply> {
  const seat = await seatOf({ ...visit, member: await studentOf(visit) });
  const { course, member, assignment, now } = seat;
  const { work, terms, score } = sure((await resultsOf(visit.db, seat, [assignment]))[0]);
  const data = {
    href: studentPath(course, member, assignment),
    when: describePhase(assignment, terms, course.timeZone, now),
    score: scoreView(score),
    remark: remarkOn(score),
    problems: score.problems.map((own) => ({
      title: own.problem.title,
      href: studentPath(course, member, assignment, own.problem.id),
      attempts: roundsOf(work, own.problem.id).flatMap(({ attempts }) => attempts).length,
      score: scoreView(own),
      remark: remarkOn(own),
    })),
  };
  const crumbs = [
    { label: 'Students', href: `${coursePath(course)}/students` },
    { label: member.user.name, href: studentPath(course, member) },
  ];
  return page('student-work', `${member.user.name}: ${assignment.set.title}`, data, { crumbs });
}

export const studentRoutes: Route[] = [
  get(`${COURSE}/students`, 'ta', showStudents),
  get(STUDENT, 'ta', showStudent),
  get(STUDENT_WORK, 'ta', showWork),
];
