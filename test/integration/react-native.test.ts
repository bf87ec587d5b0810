import { setTimeout as sleep } from 'node:timers/promises'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { createElement as h, StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { custom } from 'viem'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createConfig, createStorage, injected, WagmiProvider } from 'wagmi'
import { mainnet } from 'wagmi/chains'
import { createBrowserAuth } from '../../src/client/index.js'
import * as hooks from '../../src/wagmi/index.js'
import { createOutbox } from '../support/email.js'
import { startServer } from '../support/server.js'
import { newWallet } from '../support/wallet.js'

const origin = 'https://app.example.com'
const mailer = createOutbox()
const server = await startServer({ mailer, settings: { WEB3_ALLOWED_SIWE_ORIGINS: origin } })
const endpoint = `${server.url}/graphql`

// React Native has a window with no events, and no document, location or localStorage.
vi.stubGlobal('window', globalThis)
vi.stubGlobal('navigator', { product: 'ReactNative' })
vi.stubGlobal('CustomEvent', undefined)
// Before version 0.80, its URLSearchParams cannot be read.
vi.stubGlobal(
  'URLSearchParams',
  class extends URLSearchParams {
    get(): never {
      throw new Error('URLSearchParams.get is not implemented')
    }
  },
)

const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 10 })
const isValid = async (token) => (await server.validate(token)).valid

function asyncStorage({ writeMs = 5 } = {}) {
  const items = new Map()
  return {
    items,
    getItem: (key) => sleep(30).then(() => items.get(key) ?? null),
    setItem: (key, value) => sleep(writeMs).then(() => void items.set(key, value)),
    removeItem: async (key) => void items.delete(key),
  }
}

function newProvider() {
  const { address, signMessage } = newWallet()
  const wallet = { address: address.toLowerCase(), connected: false, signatures: 0 }
  async function request({ method, params }) {
    if (method === 'eth_chainId') return '0x1'
    if (method === 'eth_requestAccounts') wallet.connected = true
    if (method.endsWith('ccounts')) return wallet.connected ? [address] : []
    if (method !== 'personal_sign') throw Object.assign(new Error('Unsupported'), { code: 4200 })
    wallet.signatures++
    return signMessage({ message: { raw: params[0] } })
  }
  return Object.assign(wallet, { request, on() {}, removeListener() {} })
}

describe('createBrowserAuth', () => {
  function launch(options) {
    const auth = createBrowserAuth({ endpoint, origin, ...options })
    onTestFinished(auth.destroy)
    return auth
  }

  async function signedInBefore() {
    const phone = { storage: asyncStorage(), provider: newProvider() }
    const auth = launch(phone)
    const { token } = await auth.signIn()
    await eventually(() => phone.storage.items.get('auth_token')).toBe(token)
    auth.destroy()
    return { phone, token }
  }

  test('signs in and restores, and is never signed out while the storage is read', async () => {
    const { phone, token } = await signedInBefore()
    const auth = launch(phone)
    const statuses = new Set([auth.getState().status])
    auth.subscribe(({ status }) => statuses.add(status))
    auth.restoreAuth()
    const [result, serviceToken] = await Promise.all([auth.signIn(), auth.getServiceToken('vendor')])
    expect(result).toEqual({ success: true, token, web3Wallet: phone.provider.address })
    expect(serviceToken).toEqual(expect.any(String))
    expect([[...statuses], phone.provider.signatures]).toEqual([['RESTORING', 'AUTHENTICATED'], 1])
  })

  test('a logout before the storage has answered ends the saved session', async () => {
    const { phone, token } = await signedInBefore()
    await launch(phone).logout()
    expect([await isValid(token), phone.storage.items.has('auth_token')]).toEqual([false, false])
  })

  test('a slow save does not bring the token back after a logout', async () => {
    const storage = asyncStorage({ writeMs: 200 })
    const auth = launch({ storage, provider: newProvider() })
    await auth.signIn()
    await auth.logout()
    await eventually(() => storage.items.get('auth_logged_out')).toBe('true')
    await eventually(() => storage.items.has('auth_token')).toBe(false)
  })

  test('destroyed before the storage has answered, it asks the server nothing', async () => {
    const [fetch, storage] = [vi.fn(), asyncStorage()]
    launch({ storage, fetch }).destroy()
    await storage.getItem('later')
    expect(fetch).not.toHaveBeenCalled()
  })

  test('with no storage, or one that fails, the session lasts as long as the app', async () => {
    const warn = vi.spyOn(console, 'warn').mockReturnValue()
    onTestFinished(() => warn.mockRestore())
    const locked = new Error('The keychain is locked')
    const fail = () => Promise.reject(locked)
    for (const storage of [undefined, { getItem: fail, setItem: fail, removeItem: fail }])
      expect((await launch({ storage, provider: newProvider() }).signIn()).success).toBe(true)
    expect(warn).toHaveBeenCalledWith('siwegate: storage failed.', locked)
  })

  test('says what is missing', async () => {
    expect(await launch({ origin: undefined }).signIn()).toMatchObject({
      errorCode: 'BROWSER_UNSUPPORTED',
      error: expect.stringContaining('origin'),
    })
    const auth = launch({})
    await eventually(() => auth.getState().status).toBe('IDLE')
    expect((await auth.signInWithOAuth('GOOGLE')).errorCode).toBe('BROWSER_UNSUPPORTED')
    expect(() => launch({ origin: `${origin}/login` })).toThrow('origin must be like')
    expect(() => launch({ storage: { getItem() {} } })).toThrow('getItem, setItem and removeItem')
  })
})

function Screen({ app }) {
  app.auth = hooks.useAuthContext()
  app.account = hooks.useAuthAccount()
  app.email = hooks.useEmailCode()
  app.signInWith = hooks.useWalletSignIn()
  app.logout = hooks.useLogout()
  app.statuses.add(app.auth.status)
  return null
}

describe('AuthProvider', () => {
  /** Nothing is drawn, so React needs no more of its root than this. */
  function newRoot(onUncaughtError) {
    const defaultView = { document: {}, HTMLIFrameElement: class {} }
    const ownerDocument = { addEventListener() {}, defaultView }
    return createRoot(
      { nodeType: 1, tagName: 'DIV', nodeName: 'DIV', addEventListener() {}, ownerDocument },
      { onUncaughtError },
    )
  }

  function launch({ storage, provider }, props = { origin }) {
    const config = createConfig({
      chains: [mainnet],
      transports: { 1: custom(provider) },
      connectors: [injected({ target: { id: 'phone', name: 'Phone', provider: () => provider } })],
      multiInjectedProviderDiscovery: false,
      storage: createStorage({ storage }),
    })
    const app = { connector: config.connectors[0], statuses: new Set() }
    const root = newRoot((error) => Object.assign(app, { error }))
    const auth = h(hooks.AuthProvider, { endpoint, storage, ...props }, h(Screen, { app }))
    const queries = h(QueryClientProvider, { client: new QueryClient() }, auth)
    root.render(h(StrictMode, null, h(WagmiProvider, { config }, queries)))
    onTestFinished(() => root.unmount())
    const reaches = (status) => eventually(() => app.error ?? app.auth?.status).toBe(status)
    return Object.assign(app, { reaches, quit: () => root.unmount() })
  }

  test('its hooks sign a wallet in, restore it and log out', async () => {
    const phone = { storage: asyncStorage(), provider: newProvider() }
    const first = launch(phone)
    await first.reaches('IDLE')
    const { token } = await first.signInWith(first.connector)
    await eventually(() => phone.storage.items.get('auth_token')).toBe(token)
    first.quit()

    const app = launch(phone)
    await app.reaches('AUTHENTICATED')
    await eventually(() => app.account.user?.web3Wallet).toBe(phone.provider.address)
    expect([app.auth.authToken, phone.provider.signatures]).toEqual([token, 1])
    expect(app.statuses).not.toContain('IDLE')
    app.logout()
    await eventually(() => isValid(token)).toBe(false)
  })

  test('and sign in by email', async () => {
    const app = launch({ storage: asyncStorage(), provider: newProvider() })
    await app.reaches('IDLE')
    await app.email.send('ada@example.com')
    await eventually(() => app.email.sentTo).toBe('ada@example.com')
    await app.email.verify(mailer.mails.at(-1).subject.slice(0, 6))
    await app.reaches('AUTHENTICATED')
  })

  test('names the prop that it lacks', async () => {
    const app = launch({ storage: asyncStorage(), provider: newProvider() }, {})
    await eventually(() => String(app.error?.errors?.[0] ?? app.error)).toContain('the prop origin')
  })
})
