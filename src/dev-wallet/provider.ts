import { type EIP1193Provider, type Hex, isHex, numberToHex } from 'viem'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { DEV_WALLET_KEY, type SavedDevWallet } from '../shared/saved-dev-wallet.js'

const UNAUTHORIZED = 4100
const UNSUPPORTED_METHOD = 4200
const INVALID_PARAMS = -32602
const LOOPBACK = /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/

export interface DevWalletOptions {
  /** The chain that it starts on. Default: 1. */
  chainId?: number
  /** Lets it work on a page that is not on localhost, such as one opened from a phone. */
  allowAnyHost?: boolean
}

export type DevWallet = EIP1193Provider

type Listener = (value: unknown) => void

function load(): SavedDevWallet {
  try {
    const saved: SavedDevWallet = JSON.parse(localStorage.getItem(DEV_WALLET_KEY) ?? '')
    if (/^0x[0-9a-f]{64}$/.test(saved.privateKey)) return saved
  } catch {
    // Nothing usable was saved, and a throw-away wallet is simply made again.
  }
  return { privateKey: generatePrivateKey(), connected: false }
}

function save(changes: Partial<SavedDevWallet>): SavedDevWallet {
  const saved = { ...load(), ...changes }
  localStorage.setItem(DEV_WALLET_KEY, JSON.stringify(saved))
  return saved
}

/** Why the wallet must not work on this page, if it must not. */
export function refusal({ allowAnyHost }: DevWalletOptions): string | undefined {
  if (typeof location === 'undefined') return 'The throw-away wallet needs a browser.'
  // Packaged phone apps are served from localhost too, but with no port.
  if (allowAnyHost || (LOOPBACK.test(location.hostname) && location.port !== '')) return undefined
  return `siwegate/dev-wallet is for development on localhost, and is off on ${location.origin}. Leave it out of this build, or pass allowAnyHost.`
}

const failure = (code: number, message: string): Error => Object.assign(new Error(message), { code })

/** For trying the flow with no extension. Its key lies in localStorage, and it signs without asking. */
export function createDevWallet(options: DevWalletOptions = {}): DevWallet {
  const listeners = new Map<string, Set<Listener>>()
  const accountsOf = ({ connected, privateKey }: SavedDevWallet): Hex[] =>
    connected ? [privateKeyToAccount(privateKey).address] : []

  function emit(event: string, value: unknown): void {
    for (const listener of [...(listeners.get(event) ?? [])]) listener(value)
  }

  function setConnected(connected: boolean): Hex[] {
    const changed = load().connected !== connected
    const accounts = accountsOf(save({ connected }))
    if (changed) emit('accountsChanged', accounts)
    return accounts
  }

  function sign([message, address]: unknown[]): Promise<Hex> {
    const saved = load()
    if (accountsOf(saved)[0]?.toLowerCase() !== String(address).toLowerCase())
      throw failure(UNAUTHORIZED, `The throw-away wallet is not connected as ${address}.`)
    const signer = privateKeyToAccount(saved.privateKey)
    return signer.signMessage({ message: isHex(message) ? { raw: message } : String(message) })
  }

  async function request({ method, params = [] }: { method: string; params?: unknown[] }): Promise<unknown> {
    const reason = refusal(options)
    if (reason) throw failure(UNAUTHORIZED, reason)
    switch (method) {
      case 'eth_accounts':
        return accountsOf(load())
      case 'eth_requestAccounts':
        return setConnected(true)
      case 'wallet_revokePermissions':
        setConnected(false)
        return null
      case 'eth_chainId':
        return load().chainId ?? numberToHex(options.chainId ?? 1)
      case 'wallet_switchEthereumChain': {
        const chainId: unknown = Object(params[0]).chainId
        if (!isHex(chainId)) throw failure(INVALID_PARAMS, 'chainId must be in hex, such as 0x1.')
        emit('chainChanged', save({ chainId }).chainId)
        return null
      }
      case 'personal_sign':
        return sign(params)
      default:
        throw failure(UNSUPPORTED_METHOD, `The throw-away wallet cannot do ${method}.`)
    }
  }

  return {
    request,
    on: (event: string, listener: Listener) =>
      void listeners.set(event, (listeners.get(event) ?? new Set()).add(listener)),
    removeListener: (event: string, listener: Listener) => void listeners.get(event)?.delete(listener),
  } as DevWallet
}
