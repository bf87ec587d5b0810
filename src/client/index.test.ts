import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect, test, vi } from 'vitest'
import { bundleOf } from '../../test/support/bundle.js'
import * as entry from './index.js'

const { createAuthClient, createBrowserAuth } = entry

test('exports', () => {
  expect(Object.keys(entry).sort()).toEqual([
    'AuthClientError',
    'authReducer',
    'createAuthClient',
    'createBrowserAuth',
    'createSignerAuth',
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

test("subscribe tells the state at once only when it is called as Svelte's stores are", () => {
  const auth = createBrowserAuth()
  const [plain, svelte] = [vi.fn(), vi.fn()]
  auth.subscribe(plain)
  ;[plain].forEach(auth.subscribe)
  auth.subscribe(svelte, undefined)
  expect([plain.mock.calls, svelte.mock.calls]).toEqual([[], [[auth.getState()]]])
})

test("a bundle has the signer's code or the browser's only if it uses that", async () => {
  async function filesFor(name) {
    const { chunks } = await bundleOf(fileURLToPath(new URL('index.ts', import.meta.url)), `{ ${name} }`)
    return chunks.flatMap(({ moduleIds }) => moduleIds).join()
  }
  expect(await filesFor('createBrowserAuth')).not.toContain('/signer/')
  const signer = await filesFor('createSignerAuth')
  expect(signer).toContain('/signer/')
  expect(signer).not.toMatch(/\/client\/(state|session|account)\//)
})
