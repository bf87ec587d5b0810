import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { gzipSync } from 'node:zlib'
import { root } from './run.js'

/**
 * Puts the built pages into a module of the server. Bundlers and file tracers follow an import, and leave a folder behind.
 * @returns {void}
 */
export function packPages() {
  const folder = join(root, 'dist/app')
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort()
    .map((path) => [path.replaceAll(sep, '/'), gzipSync(readFileSync(join(folder, path))).toString('base64')])
  writeFileSync(
    join(root, 'dist/server/api/http/packed-pages.js'),
    `export const FILES = new Map(${JSON.stringify(files, null, 1)})\n`,
  )
}
