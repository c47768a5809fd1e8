import { gradebookTable, writeCsv } from '../../lms/csv.ts';
import { loadGradebook } from '../../store/results.ts';
import { sure } from '../../text/lists.ts';
import { showPoints } from '../../text/show-score.ts';
import { COURSE, studentPath } from '../paths.ts';
import { download, page, type Reply } from '../reply.ts';
import { get, type CourseVisit, type Route } from '../route.ts';
import { scoreView } from '../views/scores.ts';

async function showGradebook({ db, course, now }: CourseVisit): Promise<Reply> {
  const { columns, rows } = await loadGradebook(db, course, now);
  return page('gradebook', 'Gradebook', {
    columns: columns.map(({ assignment, possible }) => ({
      title: assignment.set.title,
      possible: showPoints(possible, possible),
    })),
    rows: rows.map(({ member, scores, total }) => ({
      member,
      href: studentPath(course, member),
      total: scoreView(total),
      cells: scores.map((score, index) => ({
        ...scoreView(score),
        excused: score.excused,
        idle: !score.answered && score.earned.equals(0),
        href: studentPath(course, member, sure(columns[index]).assignment),
      })),
    })),
  });
}

async function downloadCsv({ db, course, now }: CourseVisit): Promise<Reply> {
  const csv = writeCsv(gradebookTable(await loadGradebook(db, course, now)));
  return download(`${course.slug}-gradebook.csv`, 'text/csv; charset=utf-8', csv);
}

export const gradebookRoutes: Route[] = [
  get(`${COURSE}/gradebook`, 'instructor', showGradebook),
  get(`${COURSE}/gradebook.csv`, 'instructor', downloadCsv),
];
