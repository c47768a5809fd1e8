import { availableParallelism } from 'node:os';

// No test may reach a real installation, nor any process that a test starts.
for (const name of Object.keys(process.env))
  if (/^(DATABASE_URL|SMTP_URL|OIDC_.*|LOCKPOINT_URL)$/.test(name)) delete process.env[name];

const project = {
  roots: ['<rootDir>/test'],
  testEnvironment: '<rootDir>/test/support/environment.js',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2023' } }] },
  setupFiles: ['<rootDir>/test/support/seed-property-tests.ts', '<rootDir>/test/support/own-sqlite-errors.ts'],
};

const everything = { ...project, testMatch: ['**/*.test.ts'], testPathIgnorePatterns: ['\\.postgres\\.test\\.ts$'] };

/** The storage and course tests run a second time, on the PostgreSQL that `npm test` starts. */
const onPostgres = {
  ...project,
  displayName: 'PostgreSQL',
  testMatch: ['**/test/{store,web}/**/*.test.ts', '**/*.postgres.test.ts'],
  testPathIgnorePatterns: ['\\.sqlite\\.test\\.ts$'],
  globals: { POSTGRES_URL: process.env.TEST_POSTGRES_URL },
};

export default {
  projects: process.env.TEST_POSTGRES_URL ? [everything, onPostgres] : [everything],
  // Jest would leave a core idle, which is half of a small machine.
  maxWorkers: Math.min(availableParallelism(), 6),
  workerIdleMemoryLimit: '1500MB',
  testSequencer: '<rootDir>/test/support/longest-first.js',
  // Only a guard against hanging: no test measures speed.
  testTimeout: 120_000,
};
