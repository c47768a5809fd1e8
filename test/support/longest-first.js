import Sequencer from '@jest/test-sequencer';

const isLong = ({ path }) => Number(/[\\/](browser[\\/]|failures|every-)/.test(path));

/** On a first run Jest goes by the size of a file, and would leave the longest tests for one core at the end. */
export default class extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((a, b) => isLong(b) - isLong(a));
  }
}
