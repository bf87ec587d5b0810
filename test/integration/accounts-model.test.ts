import fc from 'fast-check'
import { decodeJwt } from 'jose'
import { expect, test } from 'vitest'
import { ADMIN_KEY, adminAt } from '../support/admin.js'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, emailProof, signInByEmail } from '../support/email.js'
import { importCsv } from '../support/import.js'
import { linkProof, offerLink, submitMerge } from '../support/merge.js'
import { databases, newDatabase, startServer } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

// Random steps are taken on a real server and on a model that knows only who has proved what. After each, the two must agree:
// a method has one owner, a session has the account and roles of the method that it proved, and nobody is locked out unawares.

const wallets = new Map(Array.from({ length: 4 }, newWallet).map((key) => [key.address.toLowerCase(), key]))
const [WALLETS, EMAILS] = [[...wallets.keys()], ['ada@example.com', 'bob@example.com']]
const METHODS = [...WALLETS, ...EMAILS]
const ROLES = { admin: [WALLETS[0]], member: [...WALLETS.slice(0, 3), EMAILS[0]] }
const rolesOf = (methods: string[]) =>
  Object.keys(ROLES).filter((role) => methods.some((method) => ROLES[role].includes(method)))

const WEIGHTS = { signIn: 8, link: 5, merge: 5, unlink: 6, refresh: 3, disable: 2, enable: 3, import: 1 }
const step = fc.record({
  kind: fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind))),
  browser: fc.nat(2),
  method: fc.nat(METHODS.length - 1),
})

async function startWorld(database, required: boolean) {
  const [env, mailer] = [newDatabase(database), createOutbox()]
  const server = await startServer({
    mailer,
    roles: Object.fromEntries(
      Object.entries(ROLES).map(([role, members]) => [role, [{ members, chain: 1 }]]),
    ),
    settings: {
      ...env,
      SESSION_COOKIE: 'on',
      ACCOUNT_MERGE: 'on',
      ADMIN_API_KEY: ADMIN_KEY,
      ADMIN_ROLE: 'admin',
      REQUIRED_ROLE: required ? 'member' : '',
    },
  })
  /** The model. A browser's `session` is `{ userId, opener }` for as long as it must last. */
  const [owners, disabled, usedIds] = [new Map<string, number>(), new Set<number>(), new Set<number>()]
  const browsers = [cookieClient(server.url), cookieClient(server.url), server].map((api) => ({ api }))
  const methodsOf = (userId) => METHODS.filter((method) => owners.get(method) === userId)
  const mayEnter = (methods) => methods.length > 0 && (!required || rolesOf(methods).includes('member'))
  const signInWith = (api, method) =>
    wallets.has(method) ? signIn(api, wallets.get(method)) : signInByEmail(api, mailer, method)
  const storedMethods = () => server.db((db) => db.selectFrom('user_auth').selectAll().execute())

  function end(ends: (session) => boolean) {
    for (const browser of browsers) if (browser.session && ends(browser.session)) browser.session = undefined
  }

  function addUser(userId: number, methods: string[]) {
    expect(usedIds.has(userId)).toBe(false)
    usedIds.add(userId)
    for (const method of methods) owners.set(method, userId)
  }

  /** `refusal` is the code that the model expects, if any. A success's token must have the account's roles. */
  function expectOutcome(browser, result, refusal, change = () => {}) {
    expect(result.errorCode ?? undefined).toBe(refusal || undefined)
    if (refusal) return refusal
    browser.token = result.token ?? (browser.api === server ? browser.token : undefined)
    change()
    if (browser.session) {
      const { userId } = browser.session
      const claims = decodeJwt(browser.token ?? browser.api.token())
      expect(claims).toMatchObject({ userId, roles: rolesOf(methodsOf(userId)) })
    }
    return 'done'
  }

  async function join(browser, method, submit) {
    if (!browser.session) return 'skipped'
    const [{ api, token }, { userId }, from] = [browser, browser.session, owners.get(method)]
    const proof = await (wallets.has(method)
      ? linkProof(api, token, wallets.get(method))
      : emailProof(api, mailer, method, { token, purpose: 'LINK' }))
    const isOthers = from !== undefined && from !== userId
    const merges = isOthers && submit === submitMerge && methodsOf(from).length === 1 && !disabled.has(from)
    const outcome = expectOutcome(
      browser,
      await submit(api, token, proof),
      isOthers && !merges && 'IDENTITY_IN_USE',
      () => {
        owners.set(method, userId)
        if (merges) end((session) => session.userId === from)
      },
    )
    return merges ? 'merged' : outcome
  }

  async function setDisabled(method, name: 'disableUser' | 'enableUser') {
    const userId = name === 'enableUser' ? [...disabled][0] : owners.get(method)
    if (!userId) return 'skipped'
    expect((await adminAt(server.url).change(name, userId)).success).toBe(true)
    disabled[name === 'disableUser' ? 'add' : 'delete'](userId)
    end((session) => session.userId === userId)
    return 'done'
  }

  const steps = {
    async signIn(browser, method) {
      const known = owners.get(method)
      const refusal =
        (!mayEnter(known ? methodsOf(known) : [method]) && 'SIGN_IN_REFUSED') ||
        (disabled.has(known) && 'ACCOUNT_DISABLED')
      const result = await signInWith(browser.api, method)
      return expectOutcome(browser, result, refusal, () => {
        if (!known) addUser(decodeJwt(result.token ?? browser.api.token()).userId, [method])
        browser.session = { userId: owners.get(method), opener: method }
      })
    },
    link: (browser, method) => join(browser, method, offerLink),
    merge: (browser, method) => join(browser, method, submitMerge),
    async unlink(browser, named) {
      if (!browser.session) return 'skipped'
      const { userId } = browser.session
      const own = methodsOf(userId)
      // Now and then someone else's.
      const method = owners.has(named) ? named : own[METHODS.indexOf(named) % own.length]
      const { id } = (await storedMethods()).find(({ identifier }) => identifier === method)
      const refusal =
        (!own.includes(method) && 'NOT_FOUND') ||
        (!mayEnter(own.filter((other) => other !== method)) && 'LAST_AUTH_METHOD')
      const outcome = expectOutcome(browser, await browser.api.unlink(browser.token, id), refusal, () => {
        owners.delete(method)
        end(({ opener }) => opener === method)
      })
      // A token that names the wallet is void. A cookie session gets another, and a Bearer session ends.
      for (const other of refusal ? [] : browsers.filter(({ session }) => session)) {
        if (other.api !== server) await steps.refresh(other)
        else if (decodeJwt(other.token).web3_wallet === method) other.session = undefined
      }
      return outcome
    },
    refresh: async (browser) =>
      expectOutcome(browser, await browser.api.refresh(browser.token), !browser.session && 'UNAUTHORIZED'),
    disable: (_browser, method) => setDisabled(method, 'disableUser'),
    enable: (_browser, method) => setDisabled(method, 'enableUser'),
    async import(_browser, method) {
      const index = METHODS.indexOf(method)
      const pair = [WALLETS[index % WALLETS.length], EMAILS[index % EMAILS.length]]
      await importCsv(env, ['wallet,chain,email', `${pair[0]},1,${pair[1]}`, ''])
      // It never adds to an account that exists.
      if (pair.some((each) => owners.has(each))) return 'left out'
      addUser((await storedMethods()).find(({ identifier }) => identifier === pair[0]).user_id, pair)
      return 'done'
    },
  }

  async function expectAgreement() {
    const stored = (await storedMethods()).map(({ identifier, user_id }) => [identifier, user_id])
    expect(stored.sort()).toEqual([...owners].sort())
    for (const { api, token, session } of browsers) {
      const seen = await api.call('{ validateToken { userId roles } }', {}, { token })
      const roles = session && rolesOf(methodsOf(session.userId))
      expect(seen).toEqual({ userId: session?.userId ?? null, roles: roles ?? null })
      const shown = api === server ? {} : { 'siwegate-session': 'cookie', cookie: api.cookie() }
      const [status] = await adminAt(server.url, token ?? null, shown).verdict()
      expect(status).toBe(!session ? 401 : ROLES.admin.includes(session.opener) ? 200 : 403)
    }
  }

  /** Each method still opens its own account, unless the sign-in says why not. */
  async function expectNobodyLockedOut() {
    for (const method of [...owners.keys()]) await steps.signIn(browsers[2], method)
  }

  return { server, browsers, steps, expectAgreement, expectNobodyLockedOut }
}

test.each(databases)(
  'random sign-ins, links, unlinks, merges, imports, bans and refreshes keep to the model, on %s',
  async (database) => {
    const met = new Set<string>()
    const sequence = fc.array(step, { minLength: 30, maxLength: 40 })
    await fc.assert(
      fc.asyncProperty(
        fc.boolean(),
        fc.nat(METHODS.length - 1),
        sequence,
        async (required, imported, taken) => {
          const world = await startWorld(database, required)
          try {
            for (const { kind, browser, method } of [
              { kind: 'import', browser: 0, method: imported },
              ...taken,
            ]) {
              met.add(`${kind}: ${await world.steps[kind](world.browsers[browser], METHODS[method])}`)
              await world.expectAgreement()
            }
            await world.expectNobodyLockedOut()
          } finally {
            await world.server.stop()
          }
        },
      ),
      { seed: 4361, numRuns: 6, unbiased: true, endOnFailure: true },
    )
    expect([...met]).toEqual(
      expect.arrayContaining([
        ...Object.keys(WEIGHTS).map((kind) => `${kind}: done`),
        'signIn: SIGN_IN_REFUSED',
        'signIn: ACCOUNT_DISABLED',
        'link: IDENTITY_IN_USE',
        'merge: merged',
        'merge: IDENTITY_IN_USE',
        'unlink: LAST_AUTH_METHOD',
        'unlink: NOT_FOUND',
        'refresh: UNAUTHORIZED',
        'import: left out',
      ]),
    )
  },
  120_000,
)
