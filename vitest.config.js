import { defineConfig } from 'vitest/config';

// The checks on real catalogs need data that is no part of the project: `npm run test:real-data`.
export default defineConfig(({ mode }) => ({
  test:
    mode === 'real-data'
      ? { include: ['test/real-data/*.check.ts'], testTimeout: 900_000, hookTimeout: 900_000 }
      : { include: ['test/**/*.test.ts'], maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 120_000 },
}));
