import { defineConfig } from 'vitest/config'

// Apart from `npm test`, because these wait for npm and need a registry.
export default defineConfig({
  test: {
    include: ['test/package/*.test.ts'],
    globalSetup: ['test/package/support/pack.ts'],
    setupFiles: ['test/support/each-file.ts'],
    maxWorkers: 2,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
})
