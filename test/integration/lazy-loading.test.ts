import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { spawnServer } from '../support/process.js'
import { tempDirectory } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

const OPTIONAL = new RegExp(
  [
    'node_modules/(viem|tldts|nodemailer|oauth4webapi|prom-client|csv-parse|colord|pg|@simplewebauthn)/',
    'ed25519|jose/dist/webapi/index|packed-pages|api/admin/|tend-deliveries|open-roles|start-senders',
    'methods/\\w+/(flow|send-code|prove-email)',
  ].join('|'),
  'g',
)

/** The optional parts that a real server process has loaded by the end of a key wallet's sign-in. */
async function importsAfterSignIn(WEB3_ALLOWED_SIWE_ORIGINS: string) {
  const directory = tempDirectory()
  const [hooks, register, list] = ['hooks.mjs', 'register.mjs', 'imports'].map((name) =>
    join(directory, name),
  )
  writeFileSync(
    hooks,
    `import { appendFileSync } from 'node:fs'
    export function load(url, context, next) {
      appendFileSync(${JSON.stringify(list)}, url + '\\n')
      return next(url, context)
    }`,
  )
  writeFileSync(register, "import { register } from 'node:module'\nregister('./hooks.mjs', import.meta.url)")
  const NODE_OPTIONS = `--import=${pathToFileURL(register)}`
  const server = await spawnServer({ env: { NODE_OPTIONS, WEB3_ALLOWED_SIWE_ORIGINS } })
  expect((await signIn(server, newWallet(), { domain: 'app.example.com' })).success).toBe(true)
  await server.kill()
  const urls = readFileSync(list, 'utf8').split('\n')
  // The bundle names each module that it holds.
  const bundled = urls
    .filter((url) => url.includes('/dist/server/bundle/'))
    .flatMap((url) => readFileSync(new URL(url), 'utf8').match(/^\/\/ dist\/.*/gm))
  expect(bundled.join()).toContain('methods/wallet/prove-wallet')
  return new Set([...urls, ...bundled].join('\n').match(OPTIONAL))
}

test('a key wallet loads no other method, feature, page or driver, and only a wildcard loads the list of public suffixes', async () => {
  expect(await importsAfterSignIn('https://app.example.com,capacitor://localhost')).toEqual(new Set())
  expect(await importsAfterSignIn('https://*.example.com')).toEqual(new Set(['node_modules/tldts/']))
})
