// The floors of docs/development.md. `npm run check:imports` fails on an import that goes up or in a circle.

/** What each folder under src/ may import, besides itself and shared/. */
const ENTRIES = {
  cli: ['server'],
  next: ['server'],
  testing: ['server', 'client'],
  server: ['siwe'],
  react: ['wagmi', 'client'],
  wagmi: ['client'],
  client: [],
  'dev-wallet': [],
  verify: [],
  siwe: [],
  shared: [],
}

/** What each floor of the server may import, besides itself. The files above them wire all together. */
const FLOORS = {
  api: ['core', 'platform'],
  methods: ['core', 'platform'],
  features: ['core', 'platform'],
  core: ['platform'],
  platform: [],
}

/** The client's floors, from the top. Each may import those after it. The files above them wire all together. */
const CLIENT = ['methods', 'account', 'session', 'state', 'api', 'host']
const CLIENT_FLOORS = Object.fromEntries(CLIENT.map((floor, index) => [floor, CLIENT.slice(index + 1)]))

const onlyDown = (root, folders, common = []) =>
  Object.entries(folders).map(([folder, below]) => ({
    name: `${folder}-imports-go-down`,
    from: { path: `^${root}/${folder}/` },
    to: { path: `^${root}/`, pathNot: `^${root}/(${[folder, ...below, ...common].join('|')})/` },
  }))

const rules = [
  { name: 'no-circles', from: {}, to: { circular: true } },
  { name: 'every-import-resolves', from: {}, to: { path: '^\\.', couldNotResolve: true } },
  ...onlyDown('src', ENTRIES, ['shared']),
  ...onlyDown('src/server', FLOORS),
  {
    name: 'methods-and-features-stand-alone',
    from: { path: '^src/server/(methods|features)/([^/]+)/' },
    to: { path: '^src/server/$1/', pathNot: '^src/server/$1/$2/' },
  },
  ...onlyDown('src/client', CLIENT_FLOORS),
  {
    name: 'ways-in-stand-alone',
    from: { path: '^src/client/methods/([^/]+)/' },
    to: { path: '^src/client/methods/', pathNot: '^src/client/methods/$1/' },
  },
  {
    name: 'the-wallet-flow-knows-no-chain',
    from: { path: '^src/client/methods/wallet/[^/]+$' },
    to: { path: '^src/client/methods/wallet/[^/]+/' },
  },
  {
    name: 'chains-stand-alone',
    from: { path: '^src/client/methods/wallet/([^/]+)/' },
    to: { path: '^src/client/methods/wallet/[^/]+/', pathNot: '^src/client/methods/wallet/$1/' },
  },
  {
    name: 'the-host-is-passed-in',
    from: { path: '^src/client/(?!host/)[^/]+/' },
    to: { path: '^src/client/host/browser-host' },
  },
  {
    name: 'only-solana-is-loaded-on-demand',
    from: { path: '^src/(client|wagmi|react)/' },
    to: { dynamic: true, pathNot: '/solana/start-solana' },
  },
  {
    name: 'the-pages-use-the-public-entries',
    from: { path: '^app/' },
    to: { path: '^src/', pathNot: '^src/(shared/|[^/]+/index\\.ts$)' },
  },
  { name: 'no-sql-in-the-cli', from: { path: '^src/cli/' }, to: { path: 'node_modules/kysely/' } },
]

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.test\\.tsx?$' },
  },
}
