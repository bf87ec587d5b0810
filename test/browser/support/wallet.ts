import type { BrowserContext } from 'playwright-core'
import { hexToString, numberToHex } from 'viem'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { createSiweMessage } from 'viem/siwe'

export const newAccount = () => privateKeyToAccount(generatePrivateKey())

/** Runs in each page: an EIP-6963 provider that relays to the wallet in Node, as an extension does. */
function announce() {
  const listeners = {}
  const provider = {
    async request(request) {
      const { result, error } = await window.askWallet(request)
      if (error) throw error
      return result
    },
    on: (name, listener) => {
      listeners[name] = [...(listeners[name] ?? []), listener]
    },
    removeListener: (name, listener) => {
      listeners[name] = listeners[name]?.filter((other) => other !== listener)
    },
  }
  window.testProvider = provider
  window.emitFromWallet = (name, value) => {
    for (const listener of listeners[name] ?? []) listener(value)
  }
  const icon =
    "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 2'><path d='M0 0h2v2H0z' fill='teal'/></svg>"
  const info = {
    uuid: '6f1d3c52-7a0e-4b8f-9c11-0d5e2a7b4c90',
    name: 'Test Wallet',
    rdns: 'test.wallet',
    icon,
  }
  const send = () =>
    window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail: { info, provider } }))
  window.addEventListener('eip6963:requestProvider', send)
  send()
}

/** Runs in each page: an extension that announces itself and then never answers. */
function announceDeadWallet() {
  const provider = { request: () => new Promise(() => {}), on() {}, removeListener() {} }
  const icon = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"
  const info = {
    uuid: '0b7e1f0a-52c4-4d0e-8a36-91f3c7d2e5b8',
    name: 'Dead Wallet',
    rdns: 'dead.wallet',
    icon,
  }
  const send = () =>
    window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail: { info, provider } }))
  window.addEventListener('eip6963:requestProvider', send)
  send()
}

export const installDeadWallet = (context: BrowserContext) =>
  context.addInitScript(`(${announceDeadWallet})()`)

/** A wallet that really signs, shared by all tabs of one browser. */
export class TestWallet {
  account: { address: string; signMessage(input: { message: string }): Promise<string> } = newAccount()
  chainId = 1
  /** Every message that the user was asked to sign. */
  prompts: string[] = []
  /** What signing throws instead, if anything. */
  signingError: unknown = null
  refusesChainSwitch = false
  /** What switching chains throws instead, if anything. */
  switchingError: unknown = null
  /** What it makes of ERC-7846: it signs as it connects, only connects, or does not know the method. */
  walletConnect: 'signs' | 'connects' | 'unknown' = 'unknown'
  /** What connecting throws instead, if anything. */
  connectingError: unknown = null
  /** How it spells its chain, in answers and events. */
  spellChain: (chainId: number) => unknown = numberToHex
  /** How it spells a signature. */
  spellSignature = (signature: string) => signature
  sendsEvents = true
  /** Methods that it never answers. */
  ignores: string[] = []
  /** The method of every request that opened a window. */
  windows: string[] = []
  private connected = false
  private held = new Map<string, Promise<void>>()
  private context: BrowserContext

  /** As the server and `walletAddress` spell it. */
  get address() {
    return this.account.address.toLowerCase()
  }

  async install(context: BrowserContext) {
    this.context = context
    await context.exposeFunction('askWallet', (request) =>
      this.answer(request).then(
        (result) => ({ result }),
        (error) => ({ error }),
      ),
    )
    await context.addInitScript(`(${announce})()`)
  }

  /** Leaves requests of this kind unanswered until the returned function is called. */
  hold(method: string) {
    let release: () => void
    this.held.set(
      method,
      new Promise((resolve) => {
        release = resolve
      }),
    )
    return () => {
      this.held.delete(method)
      release()
    }
  }

  async switchAccount(account = newAccount()) {
    this.account = account
    await this.emit('accountsChanged', [account.address])
  }

  async switchChain(chainId: number) {
    this.chainId = chainId
    await this.emit('chainChanged', this.spellChain(chainId))
  }

  /** To the page, locking looks just like disconnecting. */
  async lock() {
    this.connected = false
    await this.emit('accountsChanged', [])
  }

  async unlock() {
    this.connected = true
    await this.emit('accountsChanged', [this.account.address])
  }

  async emit(name: string, value: unknown) {
    if (!this.sendsEvents) return
    const send = ([name, value]) => window.emitFromWallet(name, value)
    await Promise.all(this.context.pages().map((page) => page.evaluate(send, [name, value])))
  }

  private async connectAndSign({ signInWithEthereum: asked }) {
    const { address } = this.account
    this.connected = true
    if (this.walletConnect !== 'signs' || !asked) return { accounts: [{ address, capabilities: {} }] }
    const message = createSiweMessage({ ...asked, address, chainId: Number(asked.chainId) })
    this.prompts.push(message)
    const signInWithEthereum = this.signingError ?? {
      message,
      signature: await this.account.signMessage({ message }),
    }
    return { accounts: [{ address, capabilities: { signInWithEthereum } }] }
  }

  private async answer({ method, params }) {
    const { account } = this
    if (method === 'personal_sign') this.prompts.push(hexToString(params[0]))
    const known = method !== 'wallet_connect' || this.walletConnect !== 'unknown'
    const connects = known && ['wallet_connect', 'eth_requestAccounts'].includes(method)
    if (connects || method === 'personal_sign') this.windows.push(method)
    await this.held.get(method)
    if (this.ignores.includes(method)) await new Promise(() => {})
    if (connects && this.connectingError) throw this.connectingError
    if (connects && method === 'wallet_connect') return this.connectAndSign(params[0].capabilities)
    switch (method) {
      case 'eth_requestAccounts':
        this.connected = true
        return [account.address]
      case 'eth_accounts':
        return this.connected ? [account.address] : []
      case 'eth_chainId':
        return this.spellChain(this.chainId)
      case 'net_version':
        return String(this.chainId)
      case 'wallet_switchEthereumChain':
        if (this.switchingError) throw this.switchingError
        if (this.refusesChainSwitch) throw { code: 4200, message: 'This wallet cannot switch.' }
        return this.switchChain(Number(params[0].chainId))
      case 'personal_sign':
        if (this.signingError) throw this.signingError
        return this.spellSignature(await account.signMessage({ message: hexToString(params[0]) }))
      default:
        throw { code: 4200, message: `${method} is not supported.` }
    }
  }
}
