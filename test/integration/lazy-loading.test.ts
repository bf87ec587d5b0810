import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { spawnServer } from '../support/process.js'
import { tempDirectory } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

/** What a real server process has imported by the end of a key wallet's sign-in. */
async function importsAfterSignIn(WEB3_ALLOWED_SIWE_ORIGINS: string) {
  const directory = tempDirectory()
  const [hooks, register, list] = ['hooks.mjs', 'register.mjs', 'imports'].map((name) =>
    join(directory, name),
  )
  writeFileSync(
    hooks,
    `import { appendFileSync } from 'node:fs'
    export function resolve(name, context, next) {
      appendFileSync(${JSON.stringify(list)}, name + '\\n')
      return next(name, context)
    }`,
  )
  writeFileSync(register, "import { register } from 'node:module'\nregister('./hooks.mjs', import.meta.url)")
  const NODE_OPTIONS = `--import=${pathToFileURL(register)}`
  const server = await spawnServer({ env: { NODE_OPTIONS, WEB3_ALLOWED_SIWE_ORIGINS } })
  expect((await signIn(server, newWallet(), { domain: 'app.example.com' })).success).toBe(true)
  await server.kill()
  const watched = /^(viem|tldts|@simplewebauthn|@noble\/curves\/ed25519|\.\/api\/admin|\.\/flow|jose$)\b/gm
  return new Set(readFileSync(list, 'utf8').match(watched))
}

test('a key wallet loads no viem, Ed25519, OAuth, admin API or whole jose, and only a wildcard loads the list of public suffixes', async () => {
  expect(await importsAfterSignIn('https://app.example.com,capacitor://localhost')).toEqual(new Set())
  expect(await importsAfterSignIn('https://*.example.com')).toEqual(new Set(['tldts']))
})
