import { execFile, spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { transformWithOxc } from 'vite'
import { tempDirectory } from '../../support/server.js'

const PROJECT = fileURLToPath(new URL('../../..', import.meta.url))
const run = promisify(execFile)

/** A copy of the project may have come without its history. */
export const hasRelease = (commit: string) =>
  spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: PROJECT }).status === 0

/** Builds that commit's `siwegate/client`, and its test/browser/fixture, with today's dependencies. */
export async function buildRelease(commit: string) {
  const cwd = tempDirectory()
  const paths = ['src', 'app/vite.config.ts', 'test/browser/fixture', 'package.json', 'tsconfig.json']
  await run('git', ['archive', '--output', join(cwd, 'release.tar'), commit, ...paths], { cwd: PROJECT })
  await run('tar', ['-xf', 'release.tar'], { cwd })
  symlinkSync(join(PROJECT, 'node_modules'), join(cwd, 'node_modules'), 'junction')

  const [dist, fixture] = [join(cwd, 'dist'), join(cwd, 'fixture')]
  for (const file of readdirSync(join(cwd, 'src'), { recursive: true })) {
    if (!/^(client|shared)\b.*(?<!\.test)\.ts$/.test(file)) continue
    const source = join(cwd, 'src', file)
    const { code } = await transformWithOxc(readFileSync(source, 'utf8'), source)
    mkdirSync(dirname(join(dist, file)), { recursive: true })
    writeFileSync(join(dist, file.replace(/ts$/, 'js')), code)
  }
  const build = ['build', 'test/browser/fixture', '--config', 'app/vite.config.ts', '--outDir', fixture]
  await run(process.execPath, ['node_modules/vite/bin/vite.js', ...build, '--logLevel', 'error'], { cwd })
  return { dist, fixture }
}
