import { createRequire } from 'node:module';

// The addon outlives a test file, and would go on throwing the first file's SqliteError, which no instanceof knows.
createRequire(import.meta.url)('better-sqlite3/build/Release/better_sqlite3.node').isInitialized = false;
