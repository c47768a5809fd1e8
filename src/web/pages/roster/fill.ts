/** Filling in a platform's own gradebook download. Nothing is stored. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Gradebook } from '../../../course/gradebook.ts';
import { readDownload, type Download } from '../../../lms/download.ts';
import { fillDownload, pairColumns, type Pairing } from '../../../lms/fill.ts';
import { PLATFORMS } from '../../../lms/platforms.ts';
import { firstFew } from '../../../lms/roster.ts';
import { loadGradebook } from '../../../store/results.ts';
import { InputError } from '../../../text/input-error.ts';
import { readInputs } from '../../input.ts';
import { COURSE } from '../../paths.ts';
import { download, page, type Notice, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';
import { exportCrumbs, exportPage } from './exports.ts';
import { carry, UPLOAD, uploadOf } from './upload.ts';

const inputs = z.object({ previewed: z.string().max(100).optional() });
const SHOWN = 200;

function chosenColumns({ form }: CourseVisit, book: Gradebook, file: Download): Pairing {
  return new Map(
    book.columns.flatMap(({ assignment: { slug } }) => {
      const value = form[`column.${slug}`]?.[0];
      const index = file.columns.find((column) => String(column.index) === value)?.index ?? null;
      return value === undefined ? [] : [[slug, index] as const];
    }),
  );
}

function pairingView(book: Gradebook, file: Download, pairing: Pairing): { clash: boolean }[] {
  return book.columns.map(({ assignment: { slug, set } }) => {
    const index = pairing.get(slug) ?? null;
    return {
      slug,
      index: index === null ? '' : String(index),
      title: set.title,
      clash: index !== null && [...pairing.values()].filter((each) => each === index).length > 1,
      options: file.columns.map((column) => ({ ...column, chosen: column.index === index })),
    };
  });
}

async function fill(visit: CourseVisit): Promise<Reply> {
  const upload = uploadOf(visit);
  if (!upload) return exportPage(visit, { fileFault: "Choose the file that the platform's gradebook gave you." });
  let file: Download;
  try {
    file = readDownload(upload.bytes);
  } catch (error) {
    if (error instanceof InputError) return exportPage(visit, { fileFault: error.message });
    throw error;
  }
  const book = await loadGradebook(visit.db, visit.course, visit.now);
  const pairing = pairColumns(book.columns, file, chosenColumns(visit, book, file));
  const pairs = pairingView(book, file, pairing);
  const show = (result: object | undefined, status: number, notice?: Notice): Reply => {
    const data = { file: carry(upload), platform: file.platform && PLATFORMS[file.platform].name, pairs, result };
    return page('roster/fill', 'Fill in a gradebook', data, { crumbs: exportCrumbs(visit), status, notice });
  };
  if (pairs.some(({ clash }) => clash)) return show(undefined, 422);

  const { bytes, summary, findings, written } = fillDownload(book, file, pairing);
  const digest = createHash('sha256').update(bytes).digest('base64url');
  const { previewed } = readInputs(visit.form, inputs);
  // A type with a charset would name the wrong one for most of these files.
  if (previewed === digest)
    return download(`filled-${upload.name || 'gradebook.csv'}`, 'application/octet-stream', bytes);
  const lists = findings.map(({ heading, items }) => ({
    heading,
    total: items.length,
    items: firstFew(items, SHOWN),
    open: items.length <= 12,
  }));
  const result = { summary, written, digest, findings: lists };
  if (previewed === undefined) return show(result, 200);
  return show(result, 409, {
    tone: 'warning',
    text: 'Scores have changed since you saw this page. Check it again, then download.',
  });
}

export const fillRoutes: Route[] = [
  get(`${COURSE}/gradebook/fill`, 'instructor', (visit) => exportPage(visit)),
  post(`${COURSE}/gradebook/fill`, 'instructor', fill, UPLOAD),
];
