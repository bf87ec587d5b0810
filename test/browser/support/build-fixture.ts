import { execFile } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'vite'
import { launchOptions } from './chromium.js'

const inProject = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url))

/** With React's development build. */
function buildApp(outDir: string) {
  const args = ['build', inProject('test/browser/fixture'), '--config', inProject('app/vite.config.ts')]
  return promisify(execFile)(
    process.execPath,
    [inProject('node_modules/vite/bin/vite.js'), ...args, '--outDir', outDir, '--logLevel', 'error'],
    { env: { ...process.env, NODE_ENV: 'development' } },
  )
}

/** Fetching the client's hundred files for each page would take longer than most tests. */
function bundleClient(outDir: string) {
  const lib = { entry: { 'client/index': inProject('dist/client/index.js') }, formats: ['es'] }
  return build({ configFile: false, logLevel: 'error', build: { lib, outDir } })
}

/** Builds test/browser/fixture and the plain client. Once a run: Vite refuses two builds of one project at a time. */
export default async function buildFixture({ provide }) {
  const directory = mkdtempSync(join(tmpdir(), 'siwegate-fixture-'))
  const [app, client] = [join(directory, 'app'), join(directory, 'client')]
  const built = Promise.all([buildApp(app), bundleClient(client)])
  // Unpacks Chromium, if it has to, before any test's time runs.
  launchOptions()
  await built
  provide('fixtureDirectory', app)
  provide('bundledClient', client)
  return () => rmSync(directory, { recursive: true, force: true })
}
