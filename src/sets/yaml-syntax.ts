/** Parses YAML within limits, and words its syntax errors for someone who has just pasted from a slide. */
import { Composer, Lexer, Parser, type CST, type Document, type YAMLError } from 'yaml';
import { SET_LIMITS } from './format.ts';

export interface TextFault {
  offset: number;
  message: string;
}

const KEYED_LINE = /^\s*(?:- +)?([\w-]+):[ \t]+(\S.*)$/;
const TOO_DEEP = `A set is limited to ${SET_LIMITS.depth} levels of nesting. Look for brackets that are never closed.`;
const TOO_LONG = `A set is limited to ${SET_LIMITS.tokens} keys, values and marks. Split it into several.`;

export function quoteAdvice(key?: string): string {
  const block = `, or write "${key ?? ''}: |" and the text indented on the lines below`;
  return `Put the text in quotes${key === undefined ? '' : block}.`;
}

function lineAround(text: string, offset: number): string {
  const end = text.indexOf('\n', offset);
  return text.slice(offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1, end === -1 ? undefined : end);
}

function followsBlockHeader(text: string, offset: number): boolean {
  const above = text.slice(Math.max(0, offset - 5_000), offset).split('\n');
  return /: +[|>][+-]? *$/.test(above.findLast((line) => /^ *(?:- +)?[a-z]+: /.test(line)) ?? '');
}

function explain({ code, message, pos }: YAMLError, text: string): string {
  const line = lineAround(text, pos[0]).slice(0, 500);
  const [, key, value = ''] = KEYED_LINE.exec(line) ?? [];
  if (code === 'TAB_AS_INDENT' || /^ *\t/.test(line)) return 'This line is indented with a tab. Indent with spaces.';
  if (/^\s*\|.*\|/.test(line) || /^\|.*\|/.test(value))
    return 'For a grid, end the line of its key with "|", as in "schedule: |", and indent every row further than the key.';
  if (/^\s*(?:- +)?[a-z]+:[^\s:]/i.test(line)) return 'Put a space after the colon.';
  if (/^\s*-[a-z]/i.test(line)) return 'Put a space after the dash.';
  if (code === 'BAD_DQ_ESCAPE') return 'A backslash has a meaning inside "double quotes". Use \'single quotes\'.';
  if (message.startsWith('Missing closing'))
    return 'A quote is opened and never closed. Close it, or put other quotes around all of the text.';
  if (message.startsWith('Flow') && message.includes('end with'))
    return 'A { or [ on this line or above is never closed. Close it, or put the text in quotes.';
  if (/^[^\w\s{["'|>-]/.test(value) || (/^[{["'|>]/.test(value) && code === 'UNEXPECTED_TOKEN'))
    return `YAML gives a meaning to the ${value.charAt(0)} that starts this text. ${quoteAdvice(key)}`;
  if (/:(?:\s|$)/.test(value) && !value.startsWith('{'))
    return `YAML takes the colon in this text for a new key. ${quoteAdvice(key)}`;
  if (code === 'BLOCK_AS_IMPLICIT_KEY')
    return 'The next line is indented as if it belonged to this value. Line it up with this key.';
  if (key === undefined && followsBlockHeader(text, pos[0]))
    return 'Indent all of the text after "|" further than its key. If its first line is indented most, write "|2" for "|".';
  if (/BAD_INDENT|IMPLICIT_KEY|MISSING_CHAR|UNEXPECTED_TOKEN/.test(code) && !message.includes('flow'))
    return 'This line does not fit in. Line it up with its neighbours, and write it as "key: value" or, in a list, "- value".';
  return `${message.slice(0, 200).replace(/\s+/g, ' ')}. Text with YAML's own marks in it needs quotes.`;
}

/** The parser keeps a stack of its own, so depth can be refused before anything recurses. */
function tokensOf(text: string): CST.Token[] | TextFault {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let seen = 0;
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > SET_LIMITS.depth + 2) return { offset: parser.offset, message: TOO_DEEP };
    if (++seen > SET_LIMITS.tokens) return { offset: parser.offset, message: TOO_LONG };
  }
  return [...tokens, ...parser.end()];
}

export function parseYaml(text: string): { document: Document.Parsed } | { faults: TextFault[] } {
  const tokens = tokensOf(text);
  if (!Array.isArray(tokens)) return { faults: [tokens] };
  // Repeated keys are found later, along with the other faults.
  const composer = new Composer({ uniqueKeys: false, schema: 'core', resolveKnownTags: false, merge: false });
  const documents = [...composer.compose(tokens, true, text.length)];
  const faults = documents
    .flatMap(({ errors, warnings }) => [...errors, ...warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')])
    .slice(0, SET_LIMITS.faults)
    .map((error) => ({ offset: error.pos[0], message: explain(error, text) }));
  const [document, second] = documents.filter(({ contents }) => contents && contents.range[0] < contents.range[1]);
  if (faults.length > 0) return { faults };
  if (second) return { faults: [{ offset: second.range[0], message: 'A file holds one set. Give this one its own.' }] };
  return document
    ? { document }
    : { faults: [{ offset: 0, message: 'The file is empty. A set needs a title and problems.' }] };
}
