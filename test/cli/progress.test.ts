import { jest } from '@jest/globals';
import { progress } from '../../src/cli/progress.ts';

afterEach(() => jest.restoreAllMocks());

/** What a command writes that takes `ms` for each of four steps. */
function written(ms, isTTY) {
  const pieces = [];
  const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
  const show = progress('Copying', { isTTY, write: (text) => pieces.push(text) });
  for (const done of [1, 2, 3, 4]) {
    clock.mockReturnValue(done * ms);
    show(done, 4);
  }
  return pieces;
}

test('a quick command shows nothing, a log gets a line now and then, and a terminal is left clean', () => {
  expect(written(10, true)).toEqual([]);
  expect(written(1_000, false)).toEqual(['Copying: 2 of 4 (50%)\n']);
  expect(written(100, true)).toEqual(['\rCopying: 2 of 4 (50%)\x1b[K', '\r\x1b[K']);
});
