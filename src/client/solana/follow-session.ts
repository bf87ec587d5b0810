import type { AuthStore } from '../flows/auth-store.js'
import { keepLoading } from '../keep-loading.js'
import { all } from '../listen.js'
import { readClaims } from '../token-claims.js'
import { readChoice, writeChoice } from './choice.js'
import { addressesOf, type Registry, type StandardWallet } from './wallet-standard.js'

/** How long a wallet may take to register and reconnect before it counts as absent. It may still come later. */
const PATIENCE_MS = 1500

export interface Surroundings {
  registry: Registry
  /** The account whose proof has just opened the session in this tab, if one has. */
  signer: string | undefined
  /** Whether this tab has a prompt open for a link or a fresh proof, in which another account may be picked. */
  isProving(): boolean
  onSwitched(wallet: StandardWallet): void
}

export interface FollowedSession {
  /** Looks at the wallet again. */
  check(): void
  stop(): void
}

/** Holds the current session, which a Solana wallet opened, to that wallet. The rules are those of Ethereum's. */
export function followSession(
  store: AuthStore,
  { registry, signer, isProving, onSwitched }: Surroundings,
): FollowedSession {
  const sessionId = store.state.session?.id
  let own = readClaims(store.state.token)?.solana_wallet ?? signer
  let asked: StandardWallet | undefined
  let looking = true
  let hadAccount = false
  /** Whatever the wallet shows at the end of a link or of this session's own proof is no change of user. */
  let lenient = signer !== undefined

  function stopLooking(): void {
    looking = false
    check()
  }

  async function reconnect(wallet: StandardWallet): Promise<void> {
    asked = wallet
    try {
      await wallet.features['standard:connect']?.connect({ silent: true })
    } catch {
      // It is locked, or no longer trusts this site.
    }
    stopLooking()
  }

  function end(token: string): void {
    store.revoke(token)
    store.dispatch({ type: 'SESSION_ENDED', token, loggedOut: false })
  }

  function settle(address: string | null): void {
    if (store.state.solanaAddress !== address) store.dispatch({ type: 'SOLANA_SETTLED', address })
  }

  function check(): void {
    const { session, token, linking, logoutOnDisconnect } = store.state
    if (session?.id !== sessionId || !token) return
    // A cookie session is signed in meanwhile.
    if (!own) return
    const choice = readChoice(store)
    const wallets = registry.wallets()
    // A session that was opened on another origin comes with no wallet's name.
    const wallet =
      wallets.find((other) => addressesOf(other).includes(own as string)) ??
      wallets.find(({ name }) => name === choice.name)
    const addresses = addressesOf(wallet)
    const hasOwn = addresses.includes(own)

    const wasLenient = lenient
    lenient = linking || isProving()
    if (wasLenient && !lenient && !hasOwn && addresses[0])
      writeChoice(store, Object.assign(choice, { beside: addresses[0] }))
    if (wasLenient || lenient || hasOwn || addresses.includes(choice.beside ?? '')) {
      if (!wasLenient && !lenient && hasOwn && choice.beside && !addresses.includes(choice.beside))
        writeChoice(store, { ...choice, beside: undefined })
      hadAccount = addresses.length > 0
      settle(own)
    } else if (wallet && addresses.length > 0) {
      end(token)
      onSwitched(wallet)
    } else if (hadAccount && logoutOnDisconnect) end(token)
    else if (wallet && wallet !== asked && !hadAccount && !store.state.solanaAddress) void reconnect(wallet)
    else if (!logoutOnDisconnect) settle(own)
    else if (!looking && !store.state.solanaAddress) settle(null)
  }

  const timer = setTimeout(stopLooking, PATIENCE_MS)
  const stops = [(): void => clearTimeout(timer)]
  // A cookie session's handle does not name the wallet.
  if (!own) {
    const me = (): Promise<{ solanaWallet: string | null }> =>
      store.send({ kind: 'query', field: 'me', selection: 'solanaWallet' }, store.state.token ?? undefined)
    const found = ({ solanaWallet }: { solanaWallet: string | null }): void => {
      own = solanaWallet ?? undefined
      // Solana has been turned off since, and no wallet will come.
      if (!own) settle(null)
      check()
    }
    stops.push(keepLoading(me, found))
  }
  return { check, stop: all(stops) }
}
