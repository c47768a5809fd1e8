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
