/** Download and upload. */
import { z } from 'zod';
import { SET_LIMITS } from '../../../sets/format.ts';
import { readSet } from '../../../sets/yaml.ts';
import { versionsOf, type DraftSet } from '../../../store/set-drafts.ts';
import { decodeText } from '../../../text/decode.ts';
import { InputError } from '../../../text/input-error.ts';
import { quote } from '../../../text/words.ts';
import { readInputs, rowId } from '../../input.ts';
import { download, notFound, redirect, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';
import { outlinePage } from './outline.ts';
import { setText } from './set-text.ts';
import { changedMeanwhile, isStale, save, SET, setPath, workingCopyOf } from './working-copy.ts';

/** A set, and the form around it. */
export const UPLOAD_BYTES = SET_LIMITS.bytes + 10_000;

export function readUpload({ files, course }: CourseVisit): { name: string; set: DraftSet } | { faults: string[] } {
  const file = files.get('file');
  if (!file) return { faults: ['Choose a YAML file first.'] };
  try {
    const result = readSet(decodeText(file.bytes), course.rules);
    if ('set' in result) return { name: file.name, set: result.set };
    return { faults: result.faults.map(({ line, message }) => `${file.name}:${line}: ${message}`) };
  } catch (error) {
    if (error instanceof InputError) return { faults: [`${file.name}: ${error.message}`] };
    throw error;
  }
}

async function downloadSet(visit: CourseVisit): Promise<Reply> {
  const copy = await workingCopyOf(visit);
  const { version } = readInputs(visit.query, z.object({ version: rowId.optional() }));
  const { set } =
    version === undefined
      ? copy
      : ((await versionsOf(visit.db.read, copy.published)).find(({ number }) => number === version) ?? notFound());
  return download(`${copy.slug}.yaml`, 'application/yaml; charset=utf-8', setText(set));
}

async function uploadSet(visit: CourseVisit): Promise<Reply> {
  const copy = await workingCopyOf(visit);
  const upload = readUpload(visit);
  if ('faults' in upload) return { ...outlinePage(visit, copy, { fileFaults: upload.faults }), status: 422 };
  const href = setPath(visit.course, copy);
  return visit.db.write(async (tx) => {
    const current = await workingCopyOf(visit, tx);
    if (isStale(visit, current))
      return redirect(href, `${changedMeanwhile(visit, current)} Look at it, and then upload again.`, 'warning');
    await save(tx, visit, current, upload.set, `Uploaded ${quote(upload.name)}.`);
    return redirect(href, 'The set is now as the file says. Students see any change once it is published.');
  });
}

export const setFileRoutes: Route[] = [
  get(`${SET}/download`, 'ta', downloadSet),
  post(`${SET}/upload`, 'ta', uploadSet, { bytes: UPLOAD_BYTES }),
];
