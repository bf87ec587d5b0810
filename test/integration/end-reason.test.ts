import { describe, expect, test } from 'vitest'
import { serviceToken } from '../support/api.js'
import { cookieClient } from '../support/cookies.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { newWallet, signIn } from '../support/wallet.js'

const reasonFor = async (api, token?) =>
  (await api.call('{ validateToken { endReason } }', {}, { token })).endReason

describe.each(databases)('validateToken { endReason } on %s', (database) => {
  test('names a lost role, to a refresh cookie too, and nothing for a logout', async () => {
    const [clock, wallet] = [movableClock(), newWallet()]
    const start = (member, more) =>
      startServer({
        clock,
        roles: { team: [{ members: [member.address] }] },
        settings: { REQUIRED_ROLE: 'team', SESSION_COOKIE: 'on' },
        ...more,
      })
    const before = await start(wallet, { database })
    const browser = cookieClient(before.url)
    const [lapsing, leaving] = [await signIn(before, wallet), await signIn(before, wallet)]
    await signIn(browser, wallet)
    await before.logout(leaving.token)
    await before.stop()

    const { directory, settings, port } = before
    const server = await start(newWallet(), { directory, settings, port })
    await Promise.all([server.refresh(lapsing.token), server.refresh(lapsing.token), browser.refresh()])
    expect(await reasonFor(server, lapsing.token)).toBe('ROLE_LOST')
    expect(await reasonFor(server, leaving.token)).toBeNull()
    clock.advance(2 * 86_400)
    expect(await reasonFor(browser)).toBe('ROLE_LOST')
  })

  test('tells only the user that they are disabled', async () => {
    const server = await startServer({ database })
    const { token } = await signIn(server)
    const vendor = await serviceToken(server, token)
    await server.db((db) => db.updateTable('users').set({ disabled_at: 1 }).execute())
    expect(await reasonFor(server, token)).toBe('DISABLED')
    for (const other of [vendor.token, `${token}x`, undefined])
      expect(await reasonFor(server, other)).toBeNull()
  })
})
