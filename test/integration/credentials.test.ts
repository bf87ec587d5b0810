import { readdirSync, readFileSync } from 'node:fs'
import { makeExecutableSchema } from '@graphql-tools/schema'
import { buildSchema, graphql } from 'graphql'
import { decodeJwt } from 'jose'
import { expect, test, vi } from 'vitest'
import { adminTypeDefs } from '../../src/server/api/admin/type-defs.js'
import { listRoutes } from '../../src/server/api/http/routes.js'
import { createTokenVerifier } from '../../src/verify/index.js'
import { ADMIN_KEY, adminAt, storeUsers } from '../support/admin.js'
import { apiAt, serviceToken } from '../support/api.js'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, emailProof, sendCode, submitCode, submitLinkCode } from '../support/email.js'
import { startOAuth, submitOAuth, submitOAuthLink } from '../support/oauth.js'
import { newPerson, startStandIns } from '../support/oauth-stand-ins.js'
import * as passkeys from '../support/passkey.js'
import { movableClock, startServer } from '../support/server.js'
import * as solana from '../support/solana.js'
import { waitFor } from '../support/wait.js'
import * as wallets from '../support/wallet.js'

// Tries each cell of the table in SECURITY.md.

vi.mock('../../src/server/api/http/routes.js', { spy: true })

const inProject = (path: string) => new URL(`../../${path}`, import.meta.url)
const [header, , ...lines] = /^\| \| Nothing[\s\S]*?\n\n/m
  .exec(readFileSync(inProject('SECURITY.md'), 'utf8'))[0]
  .trim()
  .split('\n')
  .map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  )
const rows = lines.flatMap(([title, ...cells]) =>
  [...title.matchAll(/`(.+?)`/g)].map(([, name]) => [name, cells]),
)

const { newWallet, signIn, signedMessage } = wallets
const [boss, plain, clock, mailer] = [newWallet(), newWallet(), movableClock(), createOutbox()]
const METRICS_TOKEN = 'a-token-for-the-metrics'
const standIns = await startStandIns()
const server = await startServer({
  clock,
  mailer,
  fetch: standIns.fetch,
  onEvent() {},
  roles: { admin: [{ members: [boss.address] }], member: [{ members: [boss.address, plain.address] }] },
  settings: {
    ...standIns.settings,
    ...solana.WITH_SOLANA,
    ...passkeys.WITH_PASSKEYS,
    SESSION_COOKIE: 'on',
    ADMIN_ROLE: 'admin',
    ADMIN_API_KEY: ADMIN_KEY,
    METRICS_TOKEN,
  },
})
const { auth, url } = server
const passkey = passkeys.newPasskey()
await passkeys.linkPasskey(server, (await signIn(server)).token, passkey)
await waitFor(
  async () => (await adminAt(url).call('{ deliveries { deliveries { id } } }')).deliveries.length > 0,
)

const bearer = (token) => ({ authorization: `Bearer ${token}` })
const inCookies = (cookie) => ({ 'siwegate-session': 'cookie', cookie })
const only =
  (name) =>
  ({ whole }) =>
    inCookies(whole.cookie.split('; ').find((pair) => pair.startsWith(name)))
const withHeaders = (headers, base = url) =>
  apiAt(base, (input, init) => fetch(input, { ...init, headers: { ...init.headers, ...headers } }))

/** Each way to show a credential, made from a session. */
const CREDENTIALS = {
  Nothing: [() => ({})],
  'Service token': [
    async ({ own }) => bearer((await serviceToken(own)).token),
    async ({ own }) => inCookies(`siwegate_token=${(await serviceToken(own)).token}`),
  ],
  'Bearer token': [({ whole }) => whole],
  'Token cookie alone': [only('siwegate_token'), ({ token }) => bearer(token)],
  'Refresh cookie alone': [only('siwegate_refresh')],
  'Both cookies': [({ whole }) => whole],
  '`ADMIN_API_KEY`': [() => bearer(ADMIN_KEY)],
  '`METRICS_TOKEN`': [() => bearer(METRICS_TOKEN)],
}

async function openSession(wallet, inCookie: boolean) {
  const browser = cookieClient(url)
  const token = (await signIn(inCookie ? browser : server, wallet)).token ?? browser.token()
  const whole = inCookie ? inCookies(browser.cookie()) : bearer(token)
  return { token, whole, own: withHeaders(whole), wallet }
}

let emails = 0
const newEmail = () => `user${emails++}@example.com`
const LINK = { purpose: 'LINK' }
const verifier = (options) => createTokenVerifier({ issuer: url, clock, ...options })
const attempt = (work) =>
  work.then(
    () => ({}),
    ({ code }) => ({ errorCode: code }),
  )
const cookieToken = ({ cookie }) => /siwegate_token=([^;]+)/.exec(cookie)?.[1]
const verdict = ({ valid }) => (valid ? {} : { errorCode: 'UNAUTHORIZED' })
const query =
  (text) =>
  ({ api }) =>
    api.call(text)
const asAdmin =
  (text) =>
  ({ headers }) =>
    withHeaders(headers, `${url}/admin`).call(text)
const changeUser = (name) => async (caller) => {
  const [id] = await server.db((db) => storeUsers(db, [{}]))
  return asAdmin(`mutation { ${name}(id: ${id}) { success errorCode } }`)(caller)
}
const route =
  (path, status = 200) =>
  async ({ headers }) => {
    const answer = await fetch(url + path, { headers, redirect: 'manual' })
    return answer.status === status ? {} : { errorCode: answer.status }
  }
const asset = (folder) => route(`/${folder}/${readdirSync(inProject(`dist/app/${folder}`))[0]}`)
/** The proof is made by the session's owner, while it is fresh, and is then sent with the credential. */
const linking = (prove, submit) => ({
  prepare: ({ own }) => prove(own),
  run: ({ api, prepared }) => submit(api, prepared),
})
const appSchema = auth.applyAuthDirective(
  makeExecutableSchema({
    typeDefs: [auth.typeDefs, 'type Query { own: Int @auth }'],
    resolvers: [auth.resolvers],
  }),
)

/** Each does the real thing, and gives `errorCode` if it is refused. */
const TRIES = {
  authConfig: query('{ authConfig { appName } }'),
  generateSiweMessage: ({ api }) => wallets.requestMessage(api, plain.address),
  generateSiweNonce: ({ api }) => wallets.requestNonce(api),
  generateSiwsMessage: ({ api }) => solana.requestSolanaMessage(api, solana.newSolanaWallet().address),
  sendEmailVerificationCode: ({ api }) => sendCode(api, newEmail()),
  getOAuthLoginUrl: ({ api }) => startOAuth(api, 'GITHUB'),
  generatePasskeyChallenge: ({ api }) => passkeys.passkeyChallenge(api),
  authenticateWithPasskey: ({ api }) => passkeys.signInWithPasskey(api, passkey),
  authenticateWithSiwe: ({ api }) => signIn(api),
  authenticateWithSiws: ({ api }) => solana.signInWithSolana(api),
  authenticateWithEmail: async ({ api }) => submitCode(api, await emailProof(api, mailer, newEmail())),
  authenticateWithOAuth: async ({ api }) =>
    submitOAuth(api, await standIns.visit(api, 'GITHUB', newPerson())),

  '/': route('/'),
  '/assets/*': asset('assets'),
  '/graphql': route('/graphql?query={__typename}'),
  '/auth/callback/*': route('/auth/callback/github', 400),
  '/.well-known/jwks.json': route('/.well-known/jwks.json'),
  '/.well-known/openid-configuration': route('/.well-known/openid-configuration'),
  '/healthz': route('/healthz'),
  '/readyz': route('/readyz'),
  '/admin': route('/admin'),
  '/admin/assets/*': asset('admin/assets'),
  '/metrics': route('/metrics'),

  async 'validateToken(audience)'({ api }) {
    const ask = (audience) => api.call(`{ validateToken(audience: "${audience}") { valid } }`)
    expect(await ask('other')).toEqual({ valid: false })
    return verdict(await ask('vendor'))
  },
  async 'verify(serviceAudience)'({ headers }) {
    const token = headers.authorization?.slice(7) ?? cookieToken(headers)
    expect(await attempt(verifier({ serviceAudience: 'other' }).verify(token))).toEqual({
      errorCode: 'UNAUTHORIZED',
    })
    return attempt(verifier({ serviceAudience: 'vendor' }).verify(token))
  },
  validateToken: async ({ api }) => verdict(await api.call('{ validateToken { valid } }')),
  verify: ({ headers }) =>
    attempt(verifier({ cookie: { allowedOrigins: [url] } }).verifyRequest(new Headers(headers))),
  async '@auth'({ headers }) {
    const contextValue = auth.context(new Headers(headers))
    const { errors } = await graphql({ schema: appSchema, source: '{ own }', contextValue })
    return { errorCode: errors?.[0].extensions.code }
  },
  getSession: async ({ headers }) => verdict({ valid: await auth.getSession(new Headers(headers)) }),
  '/auth/check': route('/auth/check'),
  '/auth/check/*': route('/auth/check/member'),
  '/auth/gate': route('/auth/gate'),
  '/auth/gate/*': route('/auth/gate/member/-/notes'),

  me: ({ api }) => api.me(),
  mySessions: ({ api }) => api.sessions(),
  checkRole: query('{ checkRole(role: "admin") { granted } }'),
  generateServiceToken: ({ api }) => serviceToken(api),
  revokeSession: ({ api, token }) => api.revoke(undefined, decodeJwt(token).sid),
  logout: ({ api }) => api.logout(),
  async '/auth/gate-logout'({ headers, own }) {
    await fetch(`${url}/auth/gate-logout`, {
      method: 'POST',
      headers: { ...headers, origin: url },
      redirect: 'manual',
    })
    return verdict({ valid: !(await own.validate()).valid })
  },
  refreshSession: ({ api }) => api.refresh(),
  'purpose: LINK': ({ api }) => wallets.requestNonce(api, LINK),

  linkWallet: linking((own) => signedMessage(own, newWallet(), LINK), wallets.submitLink),
  linkSolanaWallet: linking(
    (own) => solana.signedSolanaMessage(own, solana.newSolanaWallet(), LINK),
    solana.submitSolanaLink,
  ),
  linkEmail: linking((own) => emailProof(own, mailer, newEmail(), LINK), submitLinkCode),
  linkOAuth: linking((own) => standIns.visit(own, 'GITHUB', newPerson(), LINK), submitOAuthLink),
  linkPasskey: linking(
    (own) => passkeys.created(own, undefined, passkeys.newPasskey()),
    passkeys.submitPasskeyLink,
  ),
  unlinkAuthMethod: {
    async prepare({ own }) {
      await wallets.linkWallet(own, undefined, newWallet())
      return (await own.me()).authMethods.at(-1).id
    },
    run: ({ api, prepared }) => api.unlink(undefined, prepared),
  },
  deleteAccount: ({ api }) => api.deleteAccount(),

  '/admin/graphql': asAdmin('{ __typename }'),
  users: asAdmin('{ users { next } }'),
  user: asAdmin('{ user(id: 1) { id } }'),
  totals: asAdmin('{ totals { users } }'),
  newUsers: asAdmin('{ newUsers { total } }'),
  deliveries: asAdmin('{ deliveries { next } }'),
  viewer: asAdmin('{ viewer { userId } }'),
  disableUser: changeUser('disableUser'),
  enableUser: changeUser('enableUser'),
  endSessions: changeUser('endSessions'),
  endSession: {
    prepare: async () => decodeJwt((await signIn(server)).token).sid,
    run: (caller) => asAdmin(`mutation { endSession(id: "${caller.prepared}") { errorCode } }`)(caller),
  },
  removeMethod: {
    prepare: async () => (await server.me((await signIn(server)).token)).authMethods[0].id,
    run: (caller) =>
      asAdmin(`mutation { removeMethod(id: "${caller.prepared}", force: true) { errorCode } }`)(caller),
  },
  deleteUser: changeUser('deleteUser'),
  retryDelivery: asAdmin('mutation { retryDelivery(id: 1) { success errorCode } }'),
}

test('every field and route has its row, and every row and column is tried', () => {
  const fields = [auth.typeDefs, adminTypeDefs]
    .map((typeDefs) => buildSchema(typeDefs))
    .flatMap((schema) => [schema.getQueryType(), schema.getMutationType()])
    .flatMap((root) => Object.keys(root.getFields()))
  const paths = vi
    .mocked(listRoutes)
    .mock.results[0].value.map(([, path]) => path.replace(/callback\/\w+$/, 'callback/*'))
  const listed = rows.map(([name]) => name)
  expect([...fields, ...paths].filter((name) => !listed.includes(name))).toEqual([])
  expect(listed.toSorted()).toEqual(Object.keys(TRIES).sort())
  expect(header.slice(1)).toEqual(Object.keys(CREDENTIALS))
})

const REFUSALS = ['UNAUTHORIZED', 'REAUTH_REQUIRED', 'ROLE_REQUIRED', 302, 401]

test.each(rows)('%s', async (name, cells) => {
  const { prepare, run = TRIES[name] } = TRIES[name]
  // The best case is an admin who has just signed in. Each condition is then taken away in turn.
  const cases = [{ wallet: boss }, { wallet: plain, lacks: 'admin' }, { wallet: boss, lacks: 'fresh' }]
  const isOpen = cells.every((cell) => cell === 'yes')
  for (const [index, [column, ways]] of Object.entries(CREDENTIALS).entries()) {
    const cell = cells[index]
    expect(cell).toMatch(/^(|yes|own|fresh|admin|fresh admin)$/)
    for (const { wallet, lacks } of cell && !isOpen ? cases : cases.slice(0, 1)) {
      for (const show of ways) {
        const session = await openSession(wallet, /cookie/.test(column))
        const prepared = await prepare?.(session)
        if (lacks === 'fresh') clock.advance(16 * 60)
        const headers = await show(session)
        const { errorCode } = await run({ ...session, prepared, headers, api: withHeaders(headers) })
        const where = `${column}${lacks ? `, not ${lacks}` : ''}`
        // A form has no header for a token.
        const isLeftOut = name === '/auth/gate-logout' && headers.authorization
        if (cell && !cell.includes(lacks) && !isLeftOut) expect(errorCode ?? undefined, where).toBeUndefined()
        else expect(REFUSALS, where).toContain(errorCode)
      }
    }
  }
})
