/** All submissions as CSV: what was asked, what was answered, when, and what it scored. */
import { setImmediate } from 'node:timers/promises';
import { showTime } from '../course/time.ts';
import { answerAsText, questionAsText } from '../kinds/plain-text.ts';
import type { Database } from '../store/database.ts';
import { submissionLog, type LoggedVariant, type Selection } from '../store/submission-log.ts';
import { showPercent } from '../text/show-score.ts';
import { writeCsv, type Cell } from './csv.ts';

const HEADINGS = [
  ...['Name', 'E-mail', 'Student ID', 'Login', 'Section', 'Assignment', 'Problem', 'Variant', 'Attempt'],
  ...[
    'Submitted',
    'Submitted (UTC)',
    'Percent',
    'Percent before regrade',
    'Remark',
    'Answer',
    'Question',
    'A right answer',
  ],
];

function rowsOf({ member, assignment, problemId, round, variant, answers }: LoggedVariant, zone: string): Cell[][] {
  const { user, studentId, section, dropped } = member;
  return answers.map(({ attempt, submittedAt, collected, answer, score, firstScore, regradedAgainst }, index) => {
    const against = regradedAgainst ?? variant;
    const remarks = [
      collected && 'A draft, collected when time ran out.',
      regradedAgainst && 'Regraded against a corrected problem.',
      dropped && 'The student was dropped.',
    ];
    return [
      ...[user.name, user.email, studentId, user.login, section, assignment.set.title, problemId, round, attempt],
      showTime(submittedAt, zone),
      submittedAt.toISOString(),
      showPercent(score),
      score.equals(firstScore) ? null : showPercent(firstScore),
      remarks.filter(Boolean).join(' '),
      answerAsText(variant.question.fields, answer),
      index === 0 ? questionAsText(variant.question) : null,
      index === 0 || regradedAgainst ? answerAsText(against.question.fields, against.key()) : null,
    ];
  });
}

/** The file, in pieces. */
export async function* submissionsCsv(db: Database, selection: Selection, now: Date): AsyncGenerator<string> {
  yield writeCsv([HEADINGS]);
  for await (const variants of submissionLog(db, selection, now)) {
    const rows = variants.flatMap((variant) => rowsOf(variant, selection.course.timeZone));
    yield writeCsv(rows, { bom: false });
    // SQLite answers at once, so without this no other request would get a turn.
    await setImmediate();
  }
}
