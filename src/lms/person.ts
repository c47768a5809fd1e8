/** What one row says about a person. */
import type { Details } from '../course/roster.ts';
import { isPointsRow, type Layout } from './columns.ts';
import { plain, type Field } from './headings.ts';
import type { Row } from './table.ts';

export interface Person extends Details {
  line: number;
}

const STAFF =
  /^(ta|ga|gsi)$|teach|instruct|assist|tutor|grader|reader|marker|lectur|profess|profesor|staff|faculty|admin|manager|designer|builder|observer|guest|trainer|dozent|lehr|enseignant|docent/;
const GONE = /^(dropped|drop|withdrawn|withdrew|inactive|suspended|deleted|unenrolled|notenrolled|notcurrent|no)$/;
const NOTHING = /^(n\/a|#n\/a|null|none|-+|–|—|no groups)$/i;

/** Undoes what keeps a cell as text in a spreadsheet: `="0012"`, `'0012` and `'=1+1`. */
function unwrap(cell: string): string {
  return cell.replace(/^="(.*)"$/, '$1').replace(/^'(?=[\d=+\-@])/, '');
}

/** "Sample, Zoë" is Zoë Sample, but "Sample, Jr." stays. */
function inSpokenOrder(name: string): string {
  const [last, first, more] = name.split(/ ?, ?/);
  return last && first && more === undefined && !/^([js]r|i{2,3}|iv|ph\.?d)\.?$/i.test(first)
    ? `${first} ${last}`
    : name;
}

export function cellOf({ mapping }: Pick<Layout, 'mapping'>, { cells }: Row, field: Field): string {
  const cell = unwrap(cells[mapping.indexOf(field)] ?? '');
  return NOTHING.test(cell) && field !== 'last' && field !== 'first' ? '' : cell;
}

/** Beside "Vorname", "Name" is the last name; beside "Apellido", "Nombre" is the first. */
function nameOf(name: string, first: string, last: string): string {
  const part = first || last;
  if (name === '' || (first && last)) return `${first} ${last}`.trim();
  if (part === '' || (name !== part && ` ${inSpokenOrder(name)} `.includes(` ${part} `))) return inSpokenOrder(name);
  return first ? `${first} ${name}` : `${name} ${last}`;
}

export function personOf(layout: Pick<Layout, 'mapping'>, row: Row): Person {
  const cell = (field: Field): string => cellOf(layout, row, field);
  // Brightspace puts a # before ids and logins.
  const key = (field: Field): string => cell(field).replace(/^# ?/, '');
  const email = /<([^<>]*)>$/.exec(cell('email'))?.[1] ?? cell('email');
  return {
    line: row.line,
    name: nameOf(cell('name'), cell('first'), cell('last')) || null,
    email: email.replace(/^mailto:|[,;]$/gi, '').toLowerCase() || null,
    studentId: key('id').replace(/^(\d+)[.,]0{1,2}$/, '$1') || null,
    login: key('login').toLowerCase() || null,
    section: cell('section') || null,
  };
}

/** Canvas's rows on posting and on points, and a heading that is repeated on each page. */
export function isFurniture({ heading }: Pick<Layout, 'heading'>, row: Row): boolean {
  const filled = row.cells.filter((cell) => cell !== '').map(plain);
  return (
    isPointsRow(row) ||
    filled.some((cell) => /^(manual|automatic)posting$/.test(cell)) ||
    filled.every((cell) => cell === 'muted') ||
    filled.join() === heading?.cells.filter(Boolean).map(plain).join()
  );
}

/** The stand-ins that Canvas and Blackboard make for an instructor's student view. Canvas's login is a hash. */
export function isTestStudent({ name, login, email, studentId }: Person): boolean {
  const likeCanvas = name === 'Test Student' || /^[0-9a-f]{40}$/.test(login ?? '');
  return (likeCanvas && email === null && studentId === null) || login?.endsWith('_previewuser') === true;
}

/** Why the row is not a student of the course, if it is not. */
export function reasonToLeaveOut(layout: Pick<Layout, 'mapping'>, row: Row, person: Person): string | undefined {
  const [role, status] = [cellOf(layout, row, 'role'), cellOf(layout, row, 'status')];
  if (isTestStudent(person)) return "the platform's test student";
  if (role.split(/[,;]/).some((each) => STAFF.test(plain(each)))) return `role ${role}`;
  return GONE.test(plain(status)) ? `status ${status}` : undefined;
}
