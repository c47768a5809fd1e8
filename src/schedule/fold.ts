const PLAIN = /^[\w \n(),;:]*$/;

const blank = (text: string): string => ' '.repeat(text.length);

/** Commands that only choose a typeface, space things out, rule a table or draw an arrow. */
const LATEX_NOISE =
  /\\(?:math[a-z]+|text[a-z]*|emph|operatorname|(?:long)?rightarrow|Rightarrow|to|prec|q?quad|left|right|[lr]angle|[lcv]?dots|hline|(?:top|mid|bottom)rule|centering)(?![a-zA-Z])|\\[,;:! \\()[\]{}]|\\(?:begin|end)\{[a-z*]{1,20}\}(?:\{[lcr| ]{1,200}\})?/g;

const LATEX_SIGNS: Readonly<Record<string, string>> = { times: '*', cdot: '*', div: '/', leftarrow: '←', gets: '←' };

/**
 * From `# ` to the end of the line, or of a table's cell. A spreadsheet's `#N/A` is no comment,
 * and nor is the `#` that heads a column of step numbers.
 */
const COMMENT = /^ *#+(?! {0,20}[|,;&\t])(?: .*)?$|(?<=\s)#+(?! {0,20}[|,;&\t])(?: [^|\t\n]*|$)/gm;

/**
 * Turns the typography of slides, LaTeX and Markdown into plain characters and blanks out comments.
 * What can be seen keeps its line and column, so that grids stay aligned and a message can point into the text.
 */
export function fold(text: string): string {
  if (PLAIN.test(text)) return text;
  return text
    .replace(/\p{Cf}/gu, '')
    .normalize('NFC')
    .replace(/[₀-₉ℎ\uff01-\uff5e\u{1d400}-\u{1d7ff}]/gu, (character) => character.normalize('NFKC'))
    .replace(/[│┃║]/g, '|')
    .replace(/[\u2010-\u2015\u2212\u2500-\u257f]/g, '-')
    .replace(/≔/g, '=')
    .replace(/[^\S\n\t]/g, ' ')
    .replace(COMMENT, blank)
    .replace(/^```.*$/gm, blank)
    .replace(LATEX_NOISE, blank)
    .replace(/\\(times|cdot|div|leftarrow|gets)(?![a-zA-Z])/g, (command, name: string) =>
      (LATEX_SIGNS[name] ?? '').padEnd(command.length),
    )
    .replace(/<\/?(?:sub|b|i|em|strong|code)>|<br ?\/?>|\*\*|&nbsp;/gi, blank)
    .replace(/\\_/g, '_ ')
    .replace(/[${}`~]/g, ' ');
}

/** The source of a pattern for what stands before a transaction's number: `T`, `Txn `, `Transaction T_`. */
export const TRANSACTION_PREFIX = '(?:transaction +)?t(?:x|xn|ransaction)?[ _]*';

const TRANSACTION = new RegExp(`^(?:${TRANSACTION_PREFIX})?(\\d{1,20})$`, 'i');

/** `T1`, `t1`, `T_1`, `T₁` and `T01` are all T1. */
export function readTransaction(text: string): string | undefined {
  const digits = TRANSACTION.exec(fold(text).trim())?.[1];
  return digits === undefined ? undefined : transactionNumbered(digits);
}

export function transactionNumbered(digits: string): string {
  return `T${digits.length > 1 ? digits.replace(/^0+(?=\d)/, '') : digits}`;
}
