import { readdirSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import * as entry from './index.js'

const { createAuthClient, createBrowserAuth } = entry

test('exports', () => {
  expect(Object.keys(entry).sort()).toEqual([
    'AuthClientError',
    'authReducer',
    'createAuthClient',
    'createBrowserAuth',
    'getAuthToken',
    'initialAuthState',
  ])
})

test('the top of the client can be taken in at a glance', () => {
  expect(readdirSync(new URL('.', import.meta.url)).length).toBeLessThanOrEqual(12)
})

test('there is no token where there is no browser', () => {
  expect(entry.getAuthToken()).toBeNull()
})

test('on a server createBrowserAuth touches nothing, and its actions fail with a code', async () => {
  const [fetch, request] = [vi.fn(), vi.fn()]
  const auth = createBrowserAuth({ fetch, provider: { request } })
  expect(auth.getState()).toMatchObject({ status: 'RESTORING', isLoading: true, user: null })
  expect(auth.getState()).toBe(auth.getInitialState())
  for (const action of [auth.signIn, auth.sendEmailCode, auth.deleteAccount])
    expect(await action()).toMatchObject({ success: false, errorCode: 'BROWSER_UNSUPPORTED' })
  for (const other of [auth.logout, auth.cancel, auth.restoreAuth, auth.setProvider, auth.destroy])
    await other()
  expect([fetch.mock.calls, request.mock.calls]).toEqual([[], []])
})

test('starts from the session that the server found, for that visitor alone', () => {
  const initialSession = {
    userId: 7,
    sessionId: 's',
    authMethod: 'WEB3_WALLET',
    web3Wallet: '0xa',
    chainId: 1,
  }
  const stateFrom = (found) => createBrowserAuth({ session: 'cookie', initialSession: found }).getState()
  expect(stateFrom(initialSession)).toMatchObject({
    isAuthenticated: true,
    walletAddress: '0xa',
    authToken: null,
  })
  expect(stateFrom(null)).toMatchObject({ status: 'IDLE', isLoading: false })
  expect(() => createBrowserAuth({ initialSession })).toThrow('needs session: "cookie"')
})

test.each([createBrowserAuth, createAuthClient])('a misspelt mode is refused', (create) => {
  expect(() => create({ session: 'cookies' })).toThrow('session must be "bearer" or "cookie", not "cookies".')
})
