import { suggest } from '../../src/text/words.ts';

test.each([
  ['titel', 'Did you mean "title"?'],
  ['KNID', 'Did you mean "kind"?'],
  ['point', 'Did you mean "points"?'],
  ['colour', 'Use title, kind or points.'],
])('%s is mended', (word, mend) => {
  expect(suggest(word, ['title', 'kind', 'points'])).toBe(mend);
});
