/** Random schedules, and the textbook's definitions by brute force. Nothing here uses the solver. */
import fc from 'fast-check';

/** Where a transaction's turns run out after its end, they are dropped. */
export function schedulesOf(types, { transactions = 4, items = ['A', 'B', 'C'], length = 12 } = {}) {
  const turn = fc.record({
    type: fc.constantFrom(...types),
    number: fc.integer({ min: 1, max: transactions }),
    item: fc.constantFrom(...items),
    source: fc.constantFrom(...items),
  });
  return fc.array(turn, { minLength: 3, maxLength: length, size: 'max' }).map((turns) => {
    const ended = new Set();
    return turns.flatMap(({ type, number, item, source }) => {
      const transaction = `T${number}`;
      if (ended.has(transaction)) return [];
      if (type === 'copy') return [{ type, transaction, source, item }];
      if (type !== 'commit' && type !== 'abort') return [{ type, transaction, item }];
      ended.add(transaction);
      return [{ type, transaction }];
    });
  });
}

export function permutations(values) {
  if (values.length === 0) return [[]];
  return values.flatMap((first) =>
    permutations(values.filter((other) => other !== first)).map((rest) => [first, ...rest]),
  );
}

/** Each access as single actions on single items, with its place in the schedule. */
export function actionsOf(schedule) {
  return schedule.flatMap((operation, step) => {
    const { type, transaction, source, item } = operation;
    if (type !== 'copy') return item === undefined ? [] : [{ type, transaction, item, step }];
    return [
      { type: 'read', transaction, item: source, step },
      { type: 'write', transaction, item, step },
    ];
  });
}

function serialOrdersWhere(schedule, equivalent) {
  const aborts = (transaction) => schedule.some((other) => other.type === 'abort' && other.transaction === transaction);
  const kept = [...new Set(schedule.map(({ transaction }) => transaction))].filter((one) => !aborts(one)).sort();
  const actions = actionsOf(schedule).filter(({ transaction }) => !aborts(transaction));
  return permutations(kept).filter((order) =>
    equivalent(
      actions,
      order.flatMap((one) => actions.filter(({ transaction }) => transaction === one)),
    ),
  );
}

/** The orders that can be reached by swapping neighbours that commute. */
export function conflictEquivalentOrders(schedule) {
  const commute = (a, b) => a.item !== b.item || (a.type === b.type && a.type !== 'write');
  return serialOrdersWhere(schedule, (actions, serial) => {
    const now = [...actions];
    for (const [place, action] of serial.entries()) {
      if (!now.slice(place, now.indexOf(action)).every((passed) => commute(passed, action))) return false;
      now.splice(place, 0, ...now.splice(now.indexOf(action), 1));
    }
    return true;
  });
}

/** The orders in which a database of symbols shows every read, and the end, the same. */
export function viewEquivalentOrders(schedule, viewReads) {
  function run(actions) {
    const [values, seen] = [{}, []];
    const show = (item) => [...new Set(values[item] ?? ['initial'])].sort().join();
    for (const { type, transaction, item, step } of actions) {
      const symbol = `${type} ${viewReads === 'write' ? step : transaction}`;
      if (type === 'read') seen.push(`${step}: ${show(item)}`);
      else values[item] = type === 'write' ? [symbol] : [...(values[item] ?? ['initial']), symbol];
    }
    return [...seen, ...Object.keys(values).map((item) => `${item}: ${show(item)}`)].sort().join(';');
  }
  return serialOrdersWhere(schedule, (actions, serial) => run(actions) === run(serial));
}

/** Runs the schedule once, and notes the first step at which each class is lost. */
export function recoveryByRunning(schedule) {
  const [changes, fate, readFrom, lostAt, reads] = [{}, {}, {}, {}, []];
  schedule.forEach((operation, step) => {
    const me = operation.transaction;
    for (const { type, item } of actionsOf([operation])) {
      const live = (changes[item] ??= []).filter(({ by }) => fate[by] !== 'abort');
      const uncommitted = live.filter(({ by }) => by !== me && !fate[by]);
      if (uncommitted.some((change) => change.type === 'write' || type !== 'increment')) lostAt.strict ??= step;
      if (type !== 'read') changes[item].push({ type, by: me });
      const lastWrite = live.findLastIndex((change) => change.type === 'write');
      for (const { by } of type === 'read' ? live.slice(Math.max(lastWrite, 0)) : []) {
        if (by === me) continue;
        reads.push(`${step} from ${by}`);
        (readFrom[me] ??= []).push(by);
        if (!fate[by]) lostAt.cascadeless ??= step;
      }
    }
    if (operation.type === 'commit' && readFrom[me]?.some((by) => fate[by] !== 'commit')) lostAt.recoverable ??= step;
    if (operation.item === undefined) fate[me] = operation.type;
  });
  return { lostAt, reads: reads.sort(), readFrom };
}
