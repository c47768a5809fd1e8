/** The Prisma schema, and the SQL for it. The engine is Prisma's WebAssembly build, so nothing is downloaded. */
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ROOT = new URL('../', import.meta.url);

export const PROVIDERS = ['sqlite', 'postgresql'];

/** The schema is written for SQLite. For PostgreSQL only the provider and the client's folder differ. */
export function schemaFor(provider, schema) {
  return schema.replace('provider = "sqlite"', `provider = "${provider}"`).replace('/sqlite"', `/${provider}"`);
}

export function readSchema() {
  const folder = new URL('prisma/schema/', ROOT);
  return readdirSync(folder)
    .sort()
    .map((name) => readFileSync(new URL(name, folder), 'utf8'))
    .join('\n')
    .replaceAll('\r', '');
}

let loaded;

async function loadEngine() {
  const glue = await import('@prisma/schema-engine-wasm/schema_engine_bg');
  const bytes = readFileSync(
    fileURLToPath(new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm'))),
  );
  const { instance } = await WebAssembly.instantiate(bytes, { './schema_engine_bg.js': glue });
  glue.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start?.();
  return glue.SchemaEngine;
}

/** The engine wants a connection, though comparing two schemas asks it only for its version. */
function standIn(provider) {
  const connection = {
    provider: provider === 'postgresql' ? 'postgres' : provider,
    adapterName: 'none',
    queryRaw: async () => ({ columnNames: [], columnTypes: [], rows: [] }),
    executeRaw: async () => 0,
    executeScript: async () => {},
    startTransaction: () => Promise.reject(new Error('No database is connected.')),
    dispose: async () => {},
  };
  return { ...connection, connect: async () => connection, connectToShadowDb: async () => connection };
}

/** The SQL that takes a database from the schema `before`, or from nothing, to the schema `after`. */
export async function migrationSql(provider, before, after) {
  // The build loads this file before anything is installed.
  const { bindMigrationAwareSqlAdapterFactory } = await import('@prisma/driver-adapter-utils');
  const adapter = bindMigrationAwareSqlAdapterFactory(standIn(provider));
  const datamodels = [['schema.prisma', schemaFor(provider, after)]];
  const engine = await (await (loaded ??= loadEngine())).new({ datamodels }, () => {}, adapter);
  const target = (schema) => ({
    tag: 'schemaDatamodel',
    files: [{ path: 'schema.prisma', content: schemaFor(provider, schema) }],
  });
  const { stdout } = await engine.diff({
    from: before === undefined ? { tag: 'empty' } : target(before),
    to: target(after),
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  // The tables go into whichever schema the database's user has, who may not be allowed to create one.
  return stdout.replace(/-- CreateSchema\n.*\n+/, '');
}
