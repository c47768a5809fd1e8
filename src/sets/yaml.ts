/** Sets as YAML text. */
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import type { Rules } from '../solver/rules.ts';
import type { Fault } from '../text/schema-faults.ts';
import type { ProblemSet } from './format.ts';
import { validateSet } from './validate.ts';

export interface LineFault {
  line: number;
  message: string;
}

/** Where the value at `path` is written, or else the nearest thing around it. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const written = pair?.key ?? node;
    if (!isNode(written)) break;
    offset = written.range?.[0] ?? offset;
  }
  return offset;
}

function withKey({ path, message }: Fault): string {
  const key = path.at(-1);
  return typeof key === 'string' && !message.startsWith('There is no') ? `${key}: ${message}` : message;
}

export function readSet(text: string, courseRules: Partial<Rules> = {}): { set: ProblemSet } | { faults: LineFault[] } {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  if (document.errors.length > 0)
    return { faults: document.errors.map(({ pos, message }) => ({ line: lineAt(pos[0]), message: `${message}.` })) };
  if (document.contents === null)
    return { faults: [{ line: 1, message: 'The file is empty. A set needs a title and problems.' }] };

  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: 100 });
  } catch (error) {
    if (!(error instanceof ReferenceError)) throw error;
    return { faults: [{ line: 1, message: `${error.message}.` }] };
  }
  const result = validateSet(value, courseRules);
  if ('set' in result) return result;
  const faults = result.faults.map((fault) => ({
    line: lineAt(offsetOf(document, fault.path)),
    message: withKey(fault),
  }));
  return { faults: faults.sort((a, b) => a.line - b.line) };
}
