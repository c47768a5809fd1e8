/** People's text as LaTeX. Whatever they write is typeset, and never runs as a command. */
import MarkdownIt from 'markdown-it';
import { own, unique } from '../../text/lists.ts';

const GREEK = 'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau';
const MORE_GREEK = 'upsilon phi chi psi omega';

/** Symbols that pdfLaTeX has only in mathematics. */
const MATHS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    `${GREEK} ${MORE_GREEK}`
      .split(' ')
      .map((name, index) => [String.fromCharCode(0x3b1 + index), name === '-' ? 'o' : `\\${name}`]),
  ),
  ...Object.fromEntries(Array.from({ length: 10 }, (_, digit) => [String.fromCharCode(0x2080 + digit), `_${digit}`])),
  ...Object.fromEntries(
    `→rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↑uparrow ↓downarrow ≤leq ≥geq ≠neq
     ≈approx ≡equiv ∈in ∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ∞infty ∀forall ∃exists ∧wedge ∨vee ≺prec ×times
     ⋈bowtie ✓checkmark ○bigcirc ☐square ■blacksquare ◆blacklozenge ΓGamma ΔDelta ΘTheta ΛLambda ΠPi ΣSigma ΦPhi ΨPsi ΩOmega`
      .split(/\s+/)
      .map((entry) => [entry.charAt(0), `\\${entry.slice(1)}`]),
  ),
  '−': '-',
  '●': '\\bigcirc\\llap{\\makebox[1em]{\\raisebox{-.3ex}{\\LARGE\\textbullet}}}',
};

const TEXT: Readonly<Record<string, string>> = {
  ...Object.fromEntries(['#', '$', '%', '&', '_', '{', '}'].map((mark) => [mark, `\\${mark}`])),
  // After the end of a row or an item, these would be read as its options.
  ...Object.fromEntries(['[', ']', '*'].map((mark) => [mark, `{${mark}}`])),
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '`': '\\textasciigrave{}',
  '"': '\\textquotedbl{}',
  '“': '{``}',
  '”': "{''}",
  '‘': '{`}',
  '’': "{'}",
  '–': '\\textendash{}',
  '—': '\\textemdash{}',
  '…': '\\ldots{}',
  '•': '\\textbullet{}',
  '€': '\\texteuro{}',
  '„': '\\quotedblbase{}',
  '\u00a0': '~',
  '\u2003': '\\quad{}',
};

export function escapeLatex(text: string): string {
  return text
    .replace(/[^\S\u00a0\u2003]+/g, ' ')
    .replace(/[\p{Cc}\p{Cf}\p{Cs}]/gu, '')
    .replace(/([-,'])(?=\1)|[^\w ]|_/gu, (character, doubled: string | undefined) => {
      const maths = own(MATHS, character);
      if (doubled) return `${character}{}`;
      return maths === undefined ? (own(TEXT, character) ?? character) : `\\(${maths}\\)`;
    });
}

/** What is left in escaped text that pdfLaTeX's fonts lack: all but the letters of Latin alphabets. */
export function unprintable(latex: string): string[] {
  return unique(latex.match(/[^\n -~\u00a1-\u017e]|[ĦħĸĿŀŉŦŧ]/gu) ?? []);
}

const markdown = new MarkdownIt({ html: false }).disable('image');
type Token = ReturnType<typeof markdown.parse>[number];

const WRAPPERS: Readonly<Record<string, readonly [open: string, close: string]>> = {
  strong: ['\\textbf{', '}'],
  em: ['\\emph{', '}'],
  s: ['[struck out: ', ']'],
  heading: ['\\textbf{', '}\\par\n'],
  paragraph: ['', '\\par\n'],
  list_item: ['\\item{} ', ''],
};
const LISTS: Readonly<Record<string, string>> = {
  bullet_list: 'itemize',
  ordered_list: 'enumerate',
  blockquote: 'quote',
};
/** LaTeX stops at lists that are nested deeper. */
const LIST_DEPTH = 4;

function codeBlock(code: string): string {
  const lines = code.trimEnd().replaceAll('\t', '    ').split('\n');
  return `{\\ttfamily ${lines.map((line) => `\\mbox{}${escapeLatex(line.replaceAll(' ', '\u00a0'))}`).join('\\\\\n')}\\par}\n`;
}

/** For the table that `tokens` begin with. One that would be too wide gets equal columns, whose text wraps. */
function columnsOf(tokens: readonly Token[]): string {
  const end = tokens.findIndex(({ type }) => type === 'table_close');
  const table = tokens.slice(0, end);
  const columns = table.filter(({ type }) => type === 'th_open').length;
  const isWide = table.some(({ content }) => (content.length + 3) * columns > 100);
  return (isWide ? `p{\\dimexpr\\linewidth/${columns}-13pt}|` : 'l|').repeat(columns);
}

function fromTokens(tokens: readonly Token[]): string {
  let depth = 0;
  let link = '';
  let column = 0;
  return tokens
    .map((token, index) => {
      const name = token.type.replace(/_(?:open|close)$/, '');
      const opens = token.nesting === 1;
      const environment = own(LISTS, name);
      if (environment) {
        const level = opens ? ++depth : depth--;
        return level > LIST_DEPTH ? '' : `\\${opens ? 'begin' : 'end'}{${environment}}\\relax\n`;
      }
      const wrapper = own(WRAPPERS, name);
      if (wrapper) return wrapper[opens ? 0 : 1];
      switch (name) {
        case 'inline':
          return fromTokens(token.children ?? []);
        case 'code_inline':
          return `\\texttt{${escapeLatex(token.content)}}`;
        case 'fence':
        case 'code_block':
          return codeBlock(token.content);
        case 'softbreak':
          return '\n';
        case 'hardbreak':
          return '\\mbox{}\\newline\n';
        case 'link':
          if (opens) link = token.markup === 'autolink' ? '' : String(token.attrGet('href') ?? '');
          return opens || link === '' ? '' : ` (\\texttt{${escapeLatex(link)}})`;
        case 'table':
          return opens ? `\\begin{tabular}{|${columnsOf(tokens.slice(index))}}\\hline\n` : '\\end{tabular}\\par\n';
        case 'tr':
          column = 0;
          return opens ? '' : ' \\\\ \\hline\n';
        case 'th':
        case 'td':
          return opens && column++ > 0 ? ' & ' : '';
        default:
          return escapeLatex(token.content);
      }
    })
    .join('');
}

export function markdownAsLatex(text: string): string {
  return fromTokens(markdown.parse(text, {}));
}
