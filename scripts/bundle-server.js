// Node takes longer to find and link the server's two hundred files than to run them. So the two ways of starting
// load them as one. Dependencies stay outside, where an app can update them, and a lazy import stays lazy.
import { isAbsolute, join } from 'node:path'
import { build } from 'vite'
import { root } from './run.js'

const ENTRIES = ['server/index', 'cli/serve']
/** Other entries test for these classes with `instanceof`, and the pages are too large to have twice. */
const SHARED = [
  'shared/errors.js',
  'server/platform/config/setup-error.js',
  'server/api/http/packed-pages.js',
]

const dist = join(root, 'dist')
const shared = SHARED.map((path) => join(dist, path))

await build({
  configFile: false,
  root,
  logLevel: 'warn',
  build: {
    ssr: true,
    target: 'node20',
    outDir: dist,
    emptyOutDir: false,
    rolldownOptions: {
      input: Object.fromEntries(ENTRIES.map((name) => [name, join(dist, `${name}.js`)])),
      external: (id) => shared.includes(join(id)) || !(id.startsWith('.') || isAbsolute(id)),
      makeAbsoluteExternalsRelative: true,
      output: { entryFileNames: '[name].js', chunkFileNames: 'server/bundle/[name].js' },
    },
  },
})
