import { all, type Host } from '../../../host/host.js'

// The parts of the Wallet Standard that signing in needs. `siwegate/client` has no dependencies.

export interface StandardAccount {
  address: string
  chains?: readonly string[]
}

export interface Signed {
  /** The text, or a Ledger's envelope around it. */
  signedMessage: Uint8Array
  signature: Uint8Array
}

export interface StandardWallet {
  name: string
  icon?: string
  accounts?: readonly StandardAccount[]
  features: {
    'standard:connect'?: { connect(input?: { silent: boolean }): Promise<{ accounts?: StandardAccount[] }> }
    'standard:events'?: { on(event: 'change', listener: () => void): () => void }
    'solana:signIn'?: { signIn(input: object): Promise<(Signed & { account: StandardAccount })[]> }
    'solana:signMessage'?: {
      signMessage(input: { account: StandardAccount; message: Uint8Array }): Promise<Signed[]>
    }
  }
}

export interface Registry {
  /** Those that can sign for Solana, one of each name. */
  wallets(): StandardWallet[]
  stop(): void
}

function canSign({ features }: StandardWallet): boolean {
  return Boolean(
    features['solana:signIn'] ?? (features['solana:signMessage'] && features['standard:connect']),
  )
}

/** A wallet that has several chains may list the accounts of all. */
export function solanaAccounts(from: Pick<StandardWallet, 'accounts'> | undefined): StandardAccount[] {
  return (from?.accounts ?? []).filter(
    ({ chains }) => !chains?.length || chains.some((chain) => chain.startsWith('solana:')),
  )
}

export const addressesOf = (wallet: StandardWallet | undefined): string[] =>
  solanaAccounts(wallet).map(({ address }) => address)

/** Finds the wallets that are there and those that come later. `onChange` is also told of their accounts. */
export function findWallets(host: Host, onChange: () => void): Registry {
  const registered = new Map<StandardWallet, (() => void) | undefined>()
  let stopped = false
  const changed = (): unknown => queueMicrotask(() => stopped || onChange())

  function remove(wallet: StandardWallet): void {
    registered.get(wallet)?.()
    registered.delete(wallet)
    changed()
  }

  function register(...wallets: StandardWallet[]): () => void {
    const added = wallets.filter(
      (wallet) => !stopped && typeof wallet?.name === 'string' && wallet.features && !registered.has(wallet),
    )
    for (const wallet of added)
      registered.set(wallet, wallet.features['standard:events']?.on('change', changed))
    changed()
    return () => added.forEach(remove)
  }

  const stopListening = host.listen('wallet-standard:register-wallet', ({ detail }: CustomEvent) => {
    if (typeof detail === 'function') detail({ register })
  })
  host.announce('wallet-standard:app-ready', { register })

  return {
    wallets: () =>
      [...registered.keys()]
        .filter(canSign)
        .filter(({ name }, index, others) => others.findIndex((other) => other.name === name) === index),
    stop: all([
      stopListening,
      () => {
        stopped = true
        for (const wallet of registered.keys()) remove(wallet)
      },
    ]),
  }
}
