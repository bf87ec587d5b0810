import { all } from '../../../host/host.js'
import type { Ground } from '../../../state/store.js'
import { REREAD_PATIENCE_MS, within } from '../within.js'
import { askChainId, noChainId, toChainId } from './chain-id.js'
import type { Connection } from './connect.js'

/** A provider that has not answered by then counts as not connected, until it does answer. */
const PATIENCE_MS = 5000
/** MetaMask sends this while it reconnects to its node, with the account still there. */
const TRY_AGAIN_LATER = 1013

/** Loose enough for the provider types of viem, ethers, MetaMask and WalletConnect. */
export interface Eip1193Provider {
  request(request: never): Promise<unknown>
  on?(event: never, listener: never): unknown
  removeListener?(event: never, listener: never): unknown
}

export interface ProviderWallet {
  sign(address: string, message: string): Promise<string>
  /** Asks the provider for its account and chain again, with no prompt. */
  refresh(): Promise<void>
  /** The same for a connected wallet, except that no account in the answer is not taken for a disconnect. */
  reread(): Promise<void>
  /** Resolves once the store knows this provider's present account. */
  upToDate(): Promise<void>
  connect: Connection['connect']
  chainId(): number | undefined
  stop(): void
}

interface WalletConnectAnswer {
  accounts?: { address?: string; capabilities?: Record<string, unknown> }[]
}

function toHex(text: string): string {
  const digits = Array.from(new TextEncoder().encode(text), (byte) => byte.toString(16).padStart(2, '0'))
  return `0x${digits.join('')}`
}

function firstOf(accounts: unknown): string | undefined {
  return Array.isArray(accounts) && typeof accounts[0] === 'string' ? accounts[0] : undefined
}

/** Reports an EIP-1193 provider's account and chain to the store, until it is stopped. */
export function watchProvider(provider: Eip1193Provider, { host, store }: Ground): ProviderWallet {
  const request = async (method: string, params?: unknown[]): Promise<unknown> =>
    provider.request({ method, ...(params && { params }) } as never)
  /** As the wallet spells it, which is how some want it back. */
  let account: string | undefined
  let chainId: number | undefined
  /** Lets an event overtake an answer that was asked for earlier. */
  let version = 0
  let stopped = false
  let reported = false

  function report(): void {
    const wallet = account && chainId ? { address: account.toLowerCase(), chainId } : null
    reported = true
    if (!stopped) store.dispatch({ type: 'WALLET_SETTLED', wallet })
  }

  async function readChain(): Promise<void> {
    const before = chainId
    const answer = await askChainId(provider)
    if (answer && chainId === before) chainId = answer
  }

  async function setAccounts(accounts: unknown): Promise<void> {
    version++
    account = firstOf(accounts)
    if (account && !chainId) await readChain()
    report()
  }

  async function refresh(): Promise<void> {
    const asked = version
    // A request that fails says nothing about the account, so it logs nobody out.
    const [accounts] = await Promise.all([request('eth_accounts').catch(() => [account]), readChain()])
    if (asked === version) await setAccounts(accounts)
  }

  async function reread(): Promise<void> {
    if (!account) return
    const asked = version
    const before = `${account} ${chainId}`
    const [accounts] = await Promise.all([request('eth_accounts').catch(() => []), readChain()])
    if (asked !== version) return
    account = firstOf(accounts) ?? account
    if (`${account} ${chainId}` !== before) report()
  }

  function on(event: string, listener: (value: never) => unknown): () => void {
    const unlessStopped = (value: never): unknown => stopped || listener(value)
    provider.on?.(event as never, unlessStopped as never)
    return () => provider.removeListener?.(event as never, unlessStopped as never)
  }

  const hasEvents = typeof provider.on === 'function'
  const timer = setTimeout(() => reported || report(), PATIENCE_MS)
  const stopListening = all([
    on('accountsChanged', setAccounts),
    on('chainChanged', (id: string) => {
      chainId = toChainId(id) ?? chainId
      if (account) report()
    }),
    on('connect', refresh),
    on('disconnect', (error?: { code?: number }) =>
      error?.code === TRY_AGAIN_LATER ? refresh() : setAccounts([]),
    ),
    host.onReturn(() => hasEvents || refresh()),
  ])
  void refresh()

  return {
    refresh,
    reread,
    upToDate: () =>
      hasEvents
        ? store.until(() => reported || stopped)
        : within(reported ? REREAD_PATIENCE_MS : PATIENCE_MS, refresh),
    chainId: () => chainId,
    sign: (address, message) =>
      request('personal_sign', [
        toHex(message),
        account?.toLowerCase() === address ? account : address,
      ]) as Promise<string>,

    async connect(capabilities): ReturnType<Connection['connect']> {
      const answer = (capabilities && (await request('wallet_connect', [{ version: '1', capabilities }]))) as
        | WalletConnectAnswer
        | undefined
      // Some wallets answer a method that they do not know with nothing.
      const first = answer?.accounts?.[0]
      const accounts = first?.address ? [first.address] : await request('eth_requestAccounts')
      await readChain()
      if (!chainId) throw noChainId()
      await setAccounts(accounts)
      return first?.capabilities
    },

    stop(): void {
      stopped = true
      clearTimeout(timer)
      stopListening()
      store.notify()
    },
  }
}
