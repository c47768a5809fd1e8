import { withPostgres } from '../../src/store/postgres-driver.ts';
import { query } from '../../src/store/sql.ts';
import { addCourse, scratchDatabase } from '../support/course.ts';

const LOOK_UP = 'EXPLAIN SELECT * FROM "Membership" WHERE "id" = 1';

test('a key is looked up by its index even in a table that PostgreSQL takes for small', async () => {
  const { db, url } = await scratchDatabase();
  await addCourse(db);
  const usual = await withPostgres(url, (driver) => driver.run('ANALYZE').then(() => driver.query(LOOK_UP)));
  const plans = [usual, await query(db.read, LOOK_UP), await db.write((tx) => query(tx, LOOK_UP))];
  expect(plans.map(([first]) => /^\w+ Scan/.exec(first['QUERY PLAN'])[0])).toEqual([
    'Seq Scan',
    'Index Scan',
    'Index Scan',
  ]);
});

test('no statement starts workers, however cheap PostgreSQL takes them to be', async () => {
  const { db } = await scratchDatabase();
  const plan = await db.write(async (tx) => {
    for (const name of [
      'parallel_setup_cost',
      'parallel_tuple_cost',
      'min_parallel_index_scan_size',
      'min_parallel_table_scan_size',
    ])
      await query(tx, `SET LOCAL ${name} = 0`);
    return JSON.stringify(await query(tx, 'EXPLAIN SELECT * FROM "Variant" WHERE "id" > 0'));
  });
  expect(plan).toContain('Variant_pkey');
  expect(plan).not.toContain('Gather');
});

test('times are read rightly where the database is set to write them another way', async () => {
  const { db: first, folder, url } = await scratchDatabase();
  const { student } = await addCourse(first);
  const name = new URL(url).pathname.slice(1);
  await withPostgres(url, (driver) => driver.run(`ALTER DATABASE "${name}" SET DateStyle = 'SQL, DMY'`));
  const { db } = await scratchDatabase({ folder });
  const session = { id: 'token', userId: student.user.id, expiresAt: new Date('2026-03-04T05:06:07.080Z') };
  expect(await db.write((tx) => tx.session.create({ data: session }))).toEqual(session);
  expect([await query(db.read, 'SELECT * FROM "Session"'), await db.read.session.findMany()]).toEqual([
    [session],
    [session],
  ]);
});
