import { readdirSync, readFileSync } from 'node:fs'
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

const CHANGES_ITS_PROCESS = /vi\.(mock|doMock|resetModules|stubGlobal)\(|globalThis\.\w+ = /

/**
 * Loading the server, viem and Playwright anew for each file takes longer than many files' tests. So files take turns in
 * one process, unless they mock a module or replace a global.
 */
function projectsIn(name: string, folder: string, options: object) {
  const files = readdirSync(new URL(folder, import.meta.url), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.test\.tsx?$/.test(file))
    .map((file) => `${folder}/${file}`.replaceAll('\\', '/'))
  const alone = files.filter((file) =>
    CHANGES_ITS_PROCESS.test(readFileSync(new URL(file, import.meta.url), 'utf8')),
  )
  return [
    { name, include: files.filter((file) => !alone.includes(file)), isolate: false },
    { name: `${name}-alone`, include: alone },
  ]
    .filter(({ include }) => include.length > 0)
    .map((test) => ({ resolve, test: { setupFiles: ['test/support/each-file.ts'], ...options, ...test } }))
}

export default defineConfig({
  test: {
    // Much of a test's time is spent waiting for a browser or a database, so four fill two cores.
    maxWorkers: 4,
    // A line for each file, and more only for a failure.
    reporters: ['default'],
    slowTestThreshold: Number.MAX_SAFE_INTEGER,
    silent: 'passed-only',
    projects: [
      ...projectsIn('unit', 'src', { testTimeout: 30_000 }),
      ...projectsIn('integration', 'test/integration', {
        globalSetup: ['test/support/shared-postgres.ts'],
        ...slow,
      }),
      ...projectsIn('browser', 'test/browser', {
        globalSetup: ['test/browser/support/build-fixture.ts'],
        ...slow,
      }),
    ],
  },
})
