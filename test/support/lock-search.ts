/** 2PL by its definition: try every lock and unlock in every gap of the schedule. It uses nothing of the solver. */

const WANTS = { read: 'S', write: 'X', increment: 'I' };

function wantsOf({ type, item, source }) {
  if (type === 'copy')
    return [
      { item: source, mode: 'S' },
      { item, mode: 'X' },
    ];
  return type in WANTS ? [{ item, mode: WANTS[type] }] : [];
}

export function someLocksRun(schedule, protocol, { strict, earlyLocking }) {
  const transactions = [...new Set(schedule.map(({ transaction }) => transaction))];
  const wants = schedule.flatMap((operation, step) =>
    wantsOf(operation).map((want) => ({ ...want, transaction: operation.transaction, step })),
  );
  const seen = new Set();
  const serves = (held, { transaction, item, mode }) =>
    held.some((lock) => lock.transaction === transaction && lock.item === item && [mode, 'X'].includes(lock.mode));

  /** The locks after a grant, or undefined if it would have to wait. Two different modes on one item make X. */
  function granted(held, { transaction, item, mode: asked }) {
    const own = held?.find((lock) => lock.transaction === transaction && lock.item === item);
    const mode = own && own.mode !== asked ? 'X' : asked;
    const others = held?.filter((lock) => lock !== own);
    if (!others || others.some((lock) => lock.item === item && (mode === 'X' || lock.mode !== mode))) return undefined;
    return [...others, { transaction, item, mode }];
  }

  function* moves(step, held, shrinking) {
    for (const transaction of transactions) {
      const ahead = wants.filter((want) => want.transaction === transaction && want.step >= step);
      const unmet = ahead.filter((want) => !serves(held, want));
      const unborn = schedule.slice(step).some((later) => later.transaction === transaction && later.type === 'begin');
      if (!shrinking.includes(transaction) && !unborn && unmet.length > 0) {
        if (protocol === 'conservative') yield [unmet.reduce(granted, held), [...shrinking, transaction]];
        else {
          for (const want of unmet)
            if (earlyLocking === 'allowed' || want.step === step) yield [granted(held, want), shrinking];
        }
      }
      // An unlock while a lock is still to come, or of an item that is still to be used, is a plain dead end.
      for (const lock of unmet.length === 0 ? held : []) {
        const kept = protocol === 'strict' && (strict === 'all-locks' || lock.mode !== 'S');
        if (lock.transaction === transaction && !kept && !ahead.some(({ item }) => item === lock.item))
          yield [held.filter((other) => other !== lock), [...new Set([...shrinking, transaction])]];
      }
    }
  }

  function search(step, held, shrinking) {
    if (!held) return false;
    if (step === schedule.length) return true;
    const state = [step, ...held.map((lock) => Object.values(lock).join()).sort(), ...shrinking.toSorted()].join(' ');
    if (seen.has(state)) return false;
    seen.add(state);
    const { type, transaction } = schedule[step];
    if (wants.every((want) => want.step !== step || serves(held, want))) {
      const ends = type === 'commit' || type === 'abort';
      if (search(step + 1, ends ? held.filter((lock) => lock.transaction !== transaction) : held, shrinking))
        return true;
    }
    for (const move of moves(step, held, shrinking)) if (search(step, ...move)) return true;
    return false;
  }

  return search(0, [], []);
}
