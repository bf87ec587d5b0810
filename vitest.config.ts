import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

// A shell with NODE_ENV=production would give the tests React's production build.
process.env.NODE_ENV = 'test'

const packedPages = fileURLToPath(new URL('dist/server/api/http/packed-pages.js', import.meta.url))
const resolve = {
  alias: [
    // Vite would pick graphql's ES module build, while packages that Node loads get the CommonJS one.
    { find: /^graphql$/, replacement: 'graphql/index.js' },
    // Only the build has it.
    { find: './packed-pages.js', replacement: packedPages },
  ],
}
const slow = { testTimeout: 60_000, hookTimeout: 120_000 }

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { resolve, test: { name: 'unit', include: ['src/**/*.test.{ts,tsx}'], testTimeout: 30_000 } },
      {
        resolve,
        test: {
          name: 'integration',
          include: ['test/integration/**/*.test.ts'],
          globalSetup: ['test/support/shared-postgres.ts'],
          ...slow,
        },
      },
      {
        resolve,
        test: {
          name: 'browser',
          include: ['test/browser/**/*.test.ts'],
          globalSetup: ['test/browser/support/build-fixture.ts'],
          ...slow,
        },
      },
    ],
  },
})
