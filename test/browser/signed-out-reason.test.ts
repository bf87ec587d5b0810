import { describe, expect, test } from 'vitest'
import { newBrowser } from './support/browser.js'
import { coreIn } from './support/core.js'
import { startPlainApp } from './support/fixture-app.js'
import { startSite } from './support/site.js'
import { returnTo } from './support/tab.js'
import { newAccount } from './support/wallet.js'

const { origin } = await startPlainApp()
const refused = new Set<number>()
const server = await startSite({
  settings: { WEB3_ALLOWED_SIWE_ORIGINS: origin, SESSION_COOKIE: 'on' },
  hooks: { authorize: ({ userId }) => ({ allow: !refused.has(userId) }) },
})
const DAYS_40 = 40 * 86_400

describe.each(['bearer', 'cookie'])('in %s mode', (session) => {
  const options = { endpoint: `${server.url}/graphql`, session }

  test('each end of a session has its reason, which the next session clears', async () => {
    const { page, context, wallet } = await newBrowser()
    const auth = coreIn(page, origin, options)
    const endSessions = (id) =>
      server.db((db) => db.deleteFrom('sessions').where('user_id', '=', id).execute())
    await auth.open()
    await auth.becomes({ status: 'IDLE', signedOutReason: null })

    const ends = {
      LOGGED_OUT: () => auth.call('logout'),
      WALLET_DISCONNECTED: () => wallet.lock(),
      ACCOUNT_SWITCHED: () => wallet.switchAccount(),
      REVOKED: ({ id }) => endSessions(id).then(() => auth.open()),
      async OTHER_TAB() {
        const other = await context.newPage()
        const tab = coreIn(other, origin, options)
        await tab.open()
        await tab.becomes('AUTHENTICATED')
        await tab.call('logout')
        await other.close()
      },
      async METHOD_REMOVED({ authMethods }) {
        await auth.call('addWallet')
        await wallet.switchAccount()
        await auth.call('linkWallet')
        await auth.call('unlink', authMethods[0].id)
      },
      async REFUSED({ id }) {
        refused.add(id)
        await auth.call('checkRole', 'any', { refresh: true })
      },
      async DISABLED({ id }) {
        await server.db((db) =>
          db.updateTable('users').set({ disabled_at: 1 }).where('id', '=', id).execute(),
        )
        await endSessions(id)
        await returnTo(page)
      },
      async EXPIRED() {
        server.clock.advance(DAYS_40)
        await page.clock.setFixedTime(Date.now() + DAYS_40 * 1000)
        await auth.open()
      },
    }
    for (const [signedOutReason, end] of Object.entries(ends)) {
      wallet.account = newAccount()
      await wallet.unlock()
      expect(await auth.call('signIn')).toMatchObject({ success: true })
      await auth.becomes({ user: { id: expect.any(Number) }, signedOutReason: null })
      await end((await auth.state()).user)
      await auth.becomes({ status: 'IDLE', signedOutReason })
    }
  })
})
