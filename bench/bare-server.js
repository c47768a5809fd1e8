/** What submissions are measured against: one Express route that makes one durable insert with Prisma. */
import { join } from 'node:path';
import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { PrismaPg } from '@prisma/adapter-pg';
import express from 'express';

const url = process.env.DATABASE_URL;
const { PrismaClient } = await import(`../dist/store/generated/${url ? 'postgresql' : 'sqlite'}/client.js`);
const adapter = url ? new PrismaPg(url) : new PrismaBetterSqlite3({ url: join(process.argv[2], 'lockpoint.db') });
const prisma = new PrismaClient({ adapter });
if (!url) await prisma.$queryRaw`PRAGMA synchronous = FULL`;

let count = 0;
const server = express()
  .post('/{*path}', express.urlencoded(), async (request, response) => {
    await prisma.setting.create({ data: { key: String(1e9 + count++), value: JSON.stringify(request.body) } });
    response.status(303).location(request.path).end();
  })
  .listen(0, '127.0.0.1', () => console.error(`It is at http://127.0.0.1:${server.address().port}, bare.`));
