import { lockpoint } from '../support/cli.ts';

const TREE = 'db(t1(p1(r1 r2) p2(r3)) t2)';
const locks = (...args) => lockpoint(['locks', '--tree', TREE, ...args]);

test('the locks for a task, as JSON', () => {
  const { required } = locks('--read', 't1', '--write', 'r3', '--json').json();
  expect(required).toEqual({ db: 'IX', t1: 'SIX', p2: 'IX', r3: 'X' });
});

test('nodes may be listed or repeated, in any letter case, and a person is told why', () => {
  expect(locks('--read', 'T1, r1', '--read', 't2').stdout.split('\n')).toEqual([
    'Node      Lock  Why',
    'db        IS    t1, r1 and t2 below it are read, and nothing there is written',
    '  t1      S     all of it is read and not written',
    '      r1  none  S on t1 already covers it',
    '  t2      S     it is read and not written',
    '',
  ]);
});

test('the next locks, as JSON and with reasons', () => {
  const args = ['locks', '--tree', 'db(t1(r1 r2) t2)', '--held', 'IX1(db) IX1(t1) X1(r1) IS2(db)', '--next', 'T2'];
  expect(lockpoint([...args, '--json']).json()).toEqual({ next: { t1: ['IS'], t2: ['S'] } });
  expect(lockpoint(args).stdout).toMatch(/t1 +IS +.*not S, because T1 holds IX on t1/);
});

test('with nothing held, the root may be taken in any mode', () => {
  expect(locks('--next', 't1', '--json').json()).toEqual({ next: { db: ['IS', 'IX', 'S', 'SIX', 'X'] } });
});

test('a rule changes what may follow SIX, and held locks may come in any order', () => {
  const { next } = locks(
    '--held',
    'X1(T2)',
    '--held',
    'SIX1(db)',
    '--next',
    'T1',
    '--rule',
    'belowSix=x-ix-six',
    '--json',
  ).json();
  expect(next).toEqual({ t1: ['IX', 'SIX', 'X'] });
});

test.each([
  [[], 'Name the nodes of a task'],
  [['--write', 'r9'], '--write: The tree has no node "r9"'],
  [['--read', 't1', '--next', 'T1'], 'one question at a time'],
  [['--held', 'IS1(db)'], '--held needs --next'],
  [['--next', 'me'], '"me" is not a transaction'],
  [['--held', 'X1(db) IS2(db)', '--next', 'T2'], '--held: T1 cannot hold X on db, because T2 holds IS on db'],
  [['--tree', 'db(t1', '--read', 't1'], '--tree: Line 1, column 6: A bracket is not closed'],
])('%j is bad input', (args, message) => {
  expect(locks(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
