import type { Parts } from '../../../account/account.js'
import type { User } from '../../../api/api-types.js'
import { callsTo, query } from '../../../api/fields.js'
import { keepLoading } from '../../../api/retry.js'
import { readClaims } from '../../../api/token-claims.js'
import { all, type Stop } from '../../../host/host.js'
import { judgeWallet, reasonToEnd } from '../../../state/wallet-rule.js'
import type { SolanaAdapter } from './adapter.js'
import { readChoice, writeChoice } from './choice.js'
import { addressesOf, type Registry, type StandardWallet } from './wallet-standard.js'

/** How long a wallet may take to register and reconnect before it counts as absent. It may still come later. */
const PATIENCE_MS = 1500

export interface FollowedSession {
  /** Looks at the wallet again. */
  check(): void
  stop: Stop
}

/** Finds the wallet that opened the current session, and reports what the wallet rule makes of it. */
export function followSession(parts: Parts, registry: Registry, adapter: SolanaAdapter): FollowedSession {
  const { host, storage, store, session } = parts
  const sessionId = store.state.session?.id
  const opening = adapter.latest()
  /** The account whose proof has just opened the session in this tab, if one has. */
  const signer = opening?.open && opening.intent !== 'LINK' ? opening.address : undefined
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

  function settle(address: string | null): void {
    if (store.state.solanaAddress !== address) store.dispatch({ type: 'SOLANA_SETTLED', address })
  }

  /** Gives the accounts that may be shown just now, and remembers one that a link has left connected. */
  function allowedAmong(shown: string[], address: string): string[] | 'any' {
    const request = adapter.latest()
    const choice = readChoice(storage)
    const wasLenient = lenient
    // In a prompt for a link or a fresh proof, another account may be picked.
    lenient = store.state.linking || Boolean(request?.open && request.intent !== 'SIGN_IN')
    if (wasLenient && !lenient && !shown.includes(address) && shown[0])
      writeChoice(storage, { ...choice, beside: shown[0] })
    if (wasLenient || lenient) return 'any'
    if (!choice.beside) return [address]
    if (shown.includes(address) && !shown.includes(choice.beside))
      writeChoice(storage, { ...choice, beside: undefined })
    return [address, choice.beside]
  }

  function check(): void {
    const { token, solanaAddress, logoutOnDisconnect } = store.state
    const address = own
    // Until its address is known, a cookie session is signed in all the same.
    if (store.state.session?.id !== sessionId || !token || !address) return
    // A session that was opened on another origin comes with no wallet's name.
    const wallet =
      registry.wallets().find((other) => addressesOf(other).includes(address)) ??
      registry.wallets().find(({ name }) => name === readChoice(storage).name)
    const shown = addressesOf(wallet)
    const allowed = allowedAmong(shown, address)
    const presence =
      allowed === 'any'
        ? 'present'
        : judgeWallet({ shown, allowed, wasThere: hadAccount, logoutOnDisconnect })
    const reason = reasonToEnd(presence)

    if (presence === 'present') {
      hadAccount = shown.length > 0
      settle(address)
    } else if (reason) {
      session.revoke(token)
      store.dispatch({ type: 'SESSION_ENDED', token, loggedOut: false, reason })
      if (wallet && presence === 'switched') adapter.onSwitched(wallet)
    } else if (wallet && wallet !== asked && !hadAccount && !solanaAddress) void reconnect(wallet)
    else if (presence === 'excused') settle(address)
    else if (!looking && !solanaAddress) settle(null)
  }

  /** A cookie session's handle does not name the wallet. */
  function askWhoseItIs(): Stop {
    const api = callsTo({ me: query<Pick<User, 'solanaWallet'>>('solanaWallet') }, session.mode.send)
    const me = (): ReturnType<typeof api.me> => api.me(store.state.token ?? undefined)
    return keepLoading(host, me, ({ solanaWallet }) => {
      own = solanaWallet ?? undefined
      // Solana has been turned off since, and no wallet will come.
      if (!own) settle(null)
      check()
    })
  }

  const timer = setTimeout(stopLooking, PATIENCE_MS)
  return { check, stop: all([() => clearTimeout(timer), own ? undefined : askWhoseItIs()]) }
}
