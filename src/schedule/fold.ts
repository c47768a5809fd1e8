const PLAIN = /^[\w \n(),;:]*$/;

const blank = (text: string): string => ' '.repeat(text.length);

/** Commands that only choose a typeface, space things out or draw an arrow. */
const LATEX_NOISE =
  /\\(?:math[a-z]+|text[a-z]*|operatorname|(?:long)?rightarrow|Rightarrow|to|q?quad|left|right|[lr]angle|hline)(?![a-zA-Z])|\\[,;:! \\()[\]{}]/g;

/**
 * Turns the typography of slides, LaTeX and Markdown into plain characters and blanks out `#` comments.
 * The length never changes, so that a message can point into the text as it was typed.
 */
export function fold(text: string): string {
  if (PLAIN.test(text)) return text;
  return text
    .replace(/[₀-₉\uff01-\uff5e]/g, (character) => character.normalize('NFKC'))
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[^\S\n\t]|[\u200b-\u200d\u2060]/g, ' ')
    .replace(/(?<=^|\s)#(?:[ \t#].*)?$|^#.*$/gm, blank)
    .replace(/^```.*$/gm, blank)
    .replace(LATEX_NOISE, blank)
    .replace(/<\/?(?:sub|b|i|em|strong|code)>|<br ?\/?>|\*\*/gi, blank)
    .replace(/\\_/g, '_ ')
    .replace(/[${}`~]/g, ' ');
}

/** `T1`, `t1`, `T_1`, `T₁` and `T01` are all T1. */
export function readTransaction(text: string): string | undefined {
  const digits = /^(?:t(?:x|xn|ransaction)?[\s_]*)?(\d{1,20})$/i.exec(fold(text).trim())?.[1];
  return digits === undefined ? undefined : transactionNumbered(digits);
}

export function transactionNumbered(digits: string): string {
  return `T${digits.length > 1 ? digits.replace(/^0+(?=\d)/, '') : digits}`;
}
