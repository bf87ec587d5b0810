import { beforeAll, describe, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { installDelegate } from '../support/contracts.js'
import { emailProof, submitCode } from '../support/email.js'
import { openCallback, startOAuth, submitOAuth } from '../support/oauth.js'
import { startIssuer } from '../support/oauth-issuer.js'
import { linkPasskey, newPasskey, signInWithPasskey } from '../support/passkey.js'
import { startPostgres } from '../support/postgres.js'
import { startSmtp } from '../support/smtp.js'
import { signInWithSolana } from '../support/solana.js'
import { freePort } from '../support/wait.js'
import { newWallet, signIn } from '../support/wallet.js'
import { installed, installLatest, latestEnv, newApp } from './support/latest.js'
import { expectSignInAndPage, serve } from './support/project.js'
import { run } from './support/shell.js'

const RUNTIMES = { Node: ['node'], Bun: ['bun'], Deno: ['deno', 'run', '--allow-all'] }
const CHAIN = 31337

/** Each signs a user in at `api`. A method that is off by default also needs its line in `settings` below. */
const METHODS = {
  'a wallet': (api) => signIn(api),
  'a smart wallet': async (api) => signIn(api, await delegate(newWallet()), { chainId: CHAIN }),
  Solana: (api) => signInWithSolana(api),
  email: async (api) => submitCode(api, await emailProof(api, smtp, 'ada@example.com')),
  async OAuth(api) {
    const { url, codeVerifier } = await startOAuth(api, 'OIDC')
    const { code } = await openCallback(await issuer.consent(url, 'ada'))
    return submitOAuth(api, { code, codeVerifier })
  },
  async 'a passkey'(api) {
    const passkey = newPasskey()
    await linkPasskey(api, (await signIn(api)).token, passkey)
    return signInWithPasskey(api, passkey)
  },
}

/** In this order, once the users have signed in, with what each must print. */
const COMMANDS = [
  ['migrate', /version/],
  ['doctor', /ok +smtp/],
  ['users list', /ada@example\.com/],
  ['users show 1', /0x[\da-f]{40}/i],
  ['users disable 1', /disabled/i],
  ['users enable 1', /can sign in again/],
  ['users end-sessions 2', /1 session/],
  ['users delete 2', /deleted/i],
  ['users export', /ada@example\.com/],
  ['users import --from csv users.csv', /1 /],
  ['roles check 1', /member/],
  ['keys rotate', /key/i],
  ['keys list', /ES256/],
]

const port = await freePort()
const url = `http://localhost:${port}`
const [smtp, issuer, anvil, postgres] = await Promise.all([
  startSmtp(),
  startIssuer(url),
  startAnvil(CHAIN),
  startPostgres(),
])
cleanUpLater(anvil.stop)
cleanUpLater(postgres.stop)
const delegate = await installDelegate(anvil)

const settings = {
  PORT: port,
  WEB3_SUPPORTED_CHAINS: `mainnet,${CHAIN},solana`,
  [`WEB3_RPC_${CHAIN}`]: anvil.url,
  ...smtp.settings,
  ...issuer.settings,
  PASSKEYS: 'on',
  ROLES_FILE: 'roles.json',
}
const files = {
  'roles.json': { member: [{ list: 'users.csv' }] },
  'users.csv': `wallet\n${newWallet().address}\n`,
  'script.js': `
    import { createSignerAuth } from 'siwegate/client'
    import { startTestServer } from 'siwegate/testing'
    import { createTokenVerifier } from 'siwegate/verify'
    import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
    const { url, close } = await startTestServer()
    const auth = createSignerAuth({ endpoint: url + '/graphql', signer: privateKeyToAccount(generatePrivateKey()) })
    console.log((await createTokenVerifier({ issuer: url }).verify(await auth.getToken())).userId)
    await close()`,
}

beforeAll(installLatest)

describe.each(Object.entries(RUNTIMES))('the latest %s', (name, runtime) => {
  const siwegate = (line: string) => [...runtime, installed('siwegate/dist/cli/main.js'), ...line.split(' ')]

  describe.each(['SQLite', 'PostgreSQL'])('on %s', (database) => {
    const onPostgres = { DATABASE_URL: postgres.url, DATABASE_SCHEMA: `on_${name.toLowerCase()}` }
    const env = { ...latestEnv, ...settings, ...(database === 'PostgreSQL' && onPostgres) }
    let app: string
    let server: Awaited<ReturnType<typeof serve>>
    beforeAll(async () => {
      app = newApp(files)
      server = await serve(app, siwegate('serve'), url, env)
      return server.stop
    })

    test.each(Object.entries(METHODS))('signs in with %s', async (_, signInAt) => {
      const { token, error } = await signInAt(apiAt(url))
      expect(error).toBeNull()
      expect((await apiAt(url).validate(token)).valid).toBe(true)
    })

    test('serves the page, stops when it is told to, and has warned of nothing', async () => {
      await expectSignInAndPage(url)
      server.child.kill('SIGTERM')
      expect(await server.exited).toBe(0)
      const lines = server.output().trim().split('\n')
      expect(lines.filter((line) => !line.startsWith('{"level":"info"'))).toEqual([])
    })

    // Most commands differ between the databases only in their SQL, which no runtime changes.
    test.each(database === 'SQLite' ? COMMANDS : COMMANDS.slice(0, 3))(
      'siwegate %s',
      async (line, printed) => {
        const output = await run(app, siwegate(line), env)
        expect(output).toMatch(printed)
        expect(output).not.toMatch(/\w+Warning|DEP\d/)
      },
    )
  })

  test('a script embeds the server, signs in, checks the token and ends', async () => {
    expect(await run(newApp(files), [...runtime, 'script.js'], latestEnv)).toBe('1\n')
  })
})
