import { createSignInMessageText } from '@solana/wallet-standard-util'
import type { BrowserContext } from 'playwright-core'
import { inEnvelope, type LEDGER_HEADERS, newSolanaWallet } from '../../support/solana.js'

interface Traits {
  name?: string
  /** Without it, the wallet has only `solana:signMessage`. */
  signIn?: boolean
  /** It registers only when `arrive` is called. */
  late?: boolean
}

/** Runs in each page: a Wallet Standard wallet that relays to the one in Node, as an extension does. */
function inject({ name, signIn, late }) {
  const listeners = new Set()
  const toAccount = (address) => ({ address, chains: ['solana:mainnet'], features: [] })
  function show(address) {
    wallet.accounts = address ? [toAccount(address)] : []
    for (const listener of listeners) listener({ accounts: wallet.accounts })
  }
  async function ask(method, input) {
    const { error, address, signedMessage, signature } = await window[`ask ${name}`](method, input)
    if (error) throw error
    if (method !== 'signMessage') show(address)
    const [signed, bytes] = [signedMessage, signature].map((list) => Uint8Array.from(list ?? []))
    return [{ account: toAccount(address), signedMessage: signed, signature: bytes }]
  }
  const wallet = {
    version: '1.0.0',
    name,
    icon: `data:image/svg+xml;base64,${btoa("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 2'><circle cx='1' cy='1' r='1' fill='orchid'/></svg>")}`,
    chains: ['solana:mainnet'],
    accounts: [],
    features: {
      'standard:connect': {
        connect: (input) =>
          ask(input?.silent ? 'reconnect' : 'connect').then(() => ({ accounts: wallet.accounts })),
      },
      'standard:events': {
        on: (_, listener) => listeners.add(listener) && (() => listeners.delete(listener)),
      },
      'solana:signMessage': { signMessage: ({ message }) => ask('signMessage', [...message]) },
      ...(signIn && { 'solana:signIn': { signIn: (input) => ask('signIn', input) } }),
    },
  }
  function arrive() {
    const detail = ({ register }) => register(wallet)
    window.addEventListener('wallet-standard:app-ready', (event) => detail(event.detail))
    window.dispatchEvent(new CustomEvent('wallet-standard:register-wallet', { detail }))
  }
  window[`control ${name}`] = { show, arrive }
  if (!late) arrive()
}

/** A Solana wallet that really signs, shared by all tabs of one browser. */
export class TestSolanaWallet {
  key = newSolanaWallet()
  /** The method of every request that opened a window. */
  windows: string[] = []
  /** What signing throws instead, if anything. */
  signingError: unknown = null
  /** What `solana:signIn` throws before it opens a window, if anything. */
  signInError: unknown = null
  /** The envelope that it signs, as a Ledger does. */
  envelope: keyof typeof LEDGER_HEADERS | undefined
  /** What it gives as `signedMessage`. */
  reports = (signed: Buffer, _text: string) => signed
  /** Without events, the page learns of another account only by connecting. */
  sendsEvents = true
  /** Runs while a request to sign is open. */
  whileSigning: (() => Promise<unknown>) | undefined
  /** Runs when the user has let the site connect. */
  onConnected: (() => Promise<unknown>) | undefined
  private connected = false
  private context: BrowserContext
  private name: string

  get address() {
    return this.key.address
  }

  get short() {
    return `${this.address.slice(0, 4)}…${this.address.slice(-4)}`
  }

  async install(context: BrowserContext, { name = 'Sol Wallet', signIn = true, late = false }: Traits = {}) {
    this.context = context
    this.name = name
    await context.exposeFunction(`ask ${name}`, (method, input) =>
      this.answer(method, input).catch((error) => ({ error })),
    )
    await context.addInitScript(`(${inject})(${JSON.stringify({ name, signIn, late })})`)
    return this
  }

  arrive() {
    return this.control('arrive')
  }

  switchAccount(key = newSolanaWallet()) {
    this.key = key
    return this.sendsEvents && this.control('show', key.address)
  }

  lock() {
    this.connected = false
    return this.control('show')
  }

  private async control(action: string, value?: string) {
    const call = ([name, action, value]) => window[`control ${name}`][action](value)
    await Promise.all(this.context.pages().map((page) => page.evaluate(call, [this.name, action, value])))
  }

  private async answer(method: string, input) {
    const { key } = this
    if (method === 'reconnect') return { address: this.connected ? key.address : undefined }
    if (method === 'signIn' && this.signInError) throw this.signInError
    if (method !== 'connect' || !this.connected) this.windows.push(method)
    if (!this.connected) await this.onConnected?.()
    this.connected = true
    if (method === 'connect') return { address: key.address }

    await this.whileSigning?.()
    if (this.signingError) throw this.signingError
    const text =
      method === 'signIn'
        ? createSignInMessageText({ ...input, address: key.address })
        : Buffer.from(input).toString()
    const signed = this.envelope ? inEnvelope(this.envelope, key.publicKey, text) : Buffer.from(text)
    return {
      address: key.address,
      signedMessage: [...this.reports(signed, text)],
      signature: [...key.sign(signed)],
    }
  }
}
