import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileError } from '../text/file-error.ts';
import { InputError } from '../text/input-error.ts';
import type { Connection } from './client.ts';
import { openSqlite } from './sqlite.ts';

export interface Database extends Connection {
  /** A value that only this installation can compute from these words: a seed, or a signature. */
  sign(...words: (string | number)[]): string;
}

export interface Location {
  folder: string;
  /** Whether to start an installation where there is none. */
  create: boolean;
  /** How long a write waits for another process's. */
  patienceMs?: number;
}

export function randomToken(): string {
  return randomBytes(32).toString('base64url');
}

async function secretOf(connection: Connection): Promise<string> {
  const where = { key: 'secret' };
  const create = { ...where, value: randomToken() };
  const setting =
    (await connection.read.setting.findUnique({ where })) ??
    (await connection.write((tx) => tx.setting.upsert({ where, create, update: {} })));
  return setting.value;
}

export async function openDatabase({ folder, create, patienceMs }: Location): Promise<Database> {
  const file = resolve(join(folder, 'lockpoint.db'));
  if (!create && !existsSync(file))
    throw new InputError(`There is no installation in ${folder}. Name its folder with --data.`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw fileError('create', folder, error);
  }
  const connection = await openSqlite(file, patienceMs);
  const secret = await secretOf(connection);
  return {
    ...connection,
    sign: (...words) => createHmac('sha256', secret).update(JSON.stringify(words)).digest('base64url'),
  };
}
