import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { NotSaved } from '../../src/store/client.ts';
import { openDatabase } from '../../src/store/database.ts';
import { range } from '../../src/text/lists.ts';
import { scratchDatabase } from '../support/course.ts';

const put =
  (key, value = '') =>
  (tx) =>
    tx.setting.create({ data: { key, value } });

/** What another process finds in the file. */
function keysOnDisk(folder) {
  const sqlite = new Sqlite(join(folder, 'lockpoint.db'));
  const keys = sqlite.prepare(`SELECT key FROM Setting WHERE key <> 'secret' ORDER BY key`).pluck().all();
  sqlite.close();
  return keys;
}

test('a write made while another transaction is open survives its rollback', async () => {
  const { db, folder } = await scratchDatabase();
  let beside;
  const failing = db.write(async (tx) => {
    await put('undone')(tx);
    beside = db.write(put('kept'));
    await setTimeout(20);
    expect(await db.read.setting.count({ where: { key: 'undone' } })).toBe(0);
    throw new Error('changed my mind');
  });
  await expect(failing).rejects.toThrow('changed my mind');
  await beside;
  expect(keysOnDisk(folder)).toEqual(['kept']);
});

test('one failing write does not fail its group, and leaves nothing of itself', async () => {
  const { db, folder } = await scratchDatabase();
  const half = async (tx) => [await put('b')(tx), await put('a')(tx)];
  const outcomes = await Promise.allSettled([put('a'), half, put('c')].map((job) => db.write(job)));
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  expect(keysOnDisk(folder)).toEqual(['a', 'c']);
});

test('a write is in the file when its caller is told', async () => {
  const { db, folder } = await scratchDatabase();
  const seen = await Promise.all(
    range(80).map((n) => db.write(put(`k${n}`)).then(() => keysOnDisk(folder).includes(`k${n}`))),
  );
  expect(seen).toEqual(range(80).map(() => true));
  const pragmas = await db.write(async (tx) => [
    await tx.$queryRaw`PRAGMA synchronous`,
    await tx.$queryRaw`PRAGMA journal_mode`,
  ]);
  expect(pragmas.flat()).toEqual([{ synchronous: 2n }, { journal_mode: 'wal' }]);
});

test('the reading connection cannot write', async () => {
  const { db } = await scratchDatabase();
  await expect(put('a')(db.read)).rejects.toThrow(/readonly/);
});

test('a write waits for another process to finish its own', async () => {
  const { db, folder } = await scratchDatabase();
  const other = new Sqlite(join(folder, 'lockpoint.db')).exec(
    `BEGIN IMMEDIATE; INSERT INTO Setting VALUES ('theirs', '')`,
  );
  const waiting = db.write(async (tx) => put(`after ${await tx.setting.count({ where: { key: 'theirs' } })}`)(tx));
  await setTimeout(100);
  other.exec('COMMIT').close();
  await waiting;
  expect(keysOnDisk(folder)).toEqual(['after 1', 'theirs']);
});

test('a write that cannot get the lock says so, and later writes are kept', async () => {
  const { db, folder } = await scratchDatabase({ patienceMs: 50 });
  const other = new Sqlite(join(folder, 'lockpoint.db')).exec('BEGIN IMMEDIATE');
  await expect(db.write(put('refused'))).rejects.toThrow(NotSaved);
  other.exec('ROLLBACK').close();
  await db.write(put('later'));
  expect(keysOnDisk(folder)).toEqual(['later']);
});

test('a full database fails the whole group, and later writes are kept', async () => {
  const { db, folder } = await scratchDatabase();
  await db.write((tx) => tx.$queryRaw`PRAGMA max_page_count = 1`);
  const outcomes = await Promise.allSettled([db.write(put('small')), db.write(put('large', 'x'.repeat(1e6)))]);
  expect(outcomes.map(({ reason }) => reason instanceof NotSaved)).toEqual([true, true]);
  await db.write(put('later'));
  expect(keysOnDisk(folder)).toEqual(['later']);
});

test('each installation has a secret of its own, and keeps it', async () => {
  const [first, second] = [await scratchDatabase(), await scratchDatabase()];
  const again = await scratchDatabase({ folder: first.folder });
  expect(again.db.sign('deal', 1)).toBe(first.db.sign('deal', 1));
  expect(second.db.sign('deal', 1)).not.toBe(first.db.sign('deal', 1));
});

test('a database from a newer release is refused', async () => {
  const { folder } = await scratchDatabase();
  new Sqlite(join(folder, 'lockpoint.db')).exec(`INSERT INTO Migration VALUES ('999-future.sql', '')`).close();
  await expect(openDatabase({ folder, create: false })).rejects.toThrow('from a newer release');
});
