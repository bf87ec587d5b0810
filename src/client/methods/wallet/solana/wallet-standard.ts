import { all, type Host } from '../../../host/host.js'

// The parts of the Wallet Standard that signing in needs. `siwegate/client` has no dependencies.

export interface StandardAccount {
  address: string
  chains?: readonly string[]
}

export interface SignOutput {
  /** Should be the text, or a Ledger's envelope around it. */
  signedMessage?: Uint8Array
  signature: Uint8Array
}

export interface StandardWallet {
  name: string
  icon?: string
  accounts?: readonly StandardAccount[]
  features: {
    'standard:connect'?: { connect(input?: { silent: boolean }): Promise<{ accounts?: StandardAccount[] }> }
    'standard:events'?: { on(event: 'change', listener: () => void): () => void }
    'solana:signIn'?: { signIn(input: object): Promise<(SignOutput & { account: StandardAccount })[]> }
    'solana:signMessage'?: {
      signMessage(input: { account: StandardAccount; message: Uint8Array }): Promise<SignOutput[]>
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

function listenTo({ features }: StandardWallet, listener: () => void): (() => void) | undefined {
  try {
    const off = features['standard:events']?.on('change', listener)
    return typeof off === 'function' ? off : undefined
  } catch {
    // It can sign all the same.
    return undefined
  }
}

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
    for (const wallet of added) registered.set(wallet, listenTo(wallet, changed))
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
