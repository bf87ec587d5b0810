import { createHash } from 'node:crypto'
import {
  chmodSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { packPages } from './pack-pages.js'
import { root, run } from './run.js'

const INPUTS = [
  'src',
  'app',
  'package-lock.json',
  'tsconfig.json',
  'tsconfig.build.json',
  'scripts/compile.js',
  'scripts/pack-pages.js',
  'scripts/bundle-server.js',
]
const STAMP = join(root, 'dist/.built')

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(join(root, path)).isDirectory()) return /\.test\.tsx?$/.test(path) ? [] : [path]
  const names = readdirSync(join(root, path)).filter((name) => name !== 'node_modules' && name[0] !== '.')
  return names.sort().flatMap((name) => filesUnder(`${path}/${name}`))
}

/** @returns {string} */
function fingerprint() {
  const hash = createHash('sha256')
  for (const file of INPUTS.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(root, file)))
  return hash.digest('hex')
}

/** @returns {void} */
export function compile() {
  console.error('Building siwegate…')
  const builtFrom = fingerprint()
  rmSync(join(root, 'dist'), { recursive: true, force: true })
  // Types are checked by `npm run typecheck`, not at every start.
  run('tsc -p tsconfig.build.json --noCheck')
  run('vite build app --logLevel warn', { NODE_ENV: 'production' })
  run('vite build app --config app/admin/vite.config.ts --logLevel warn', { NODE_ENV: 'production' })
  packPages()
  run('node scripts/bundle-server.js')
  copyFileSync(join(root, 'src/wagmi/styles.css'), join(root, 'dist/react/styles.css'))
  chmodSync(join(root, 'dist/cli/main.js'), 0o755)
  writeFileSync(STAMP, builtFrom)
}

/** @returns {void} */
export function compileIfNeeded() {
  if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== fingerprint()) compile()
}
