import type { SignedOutReason } from './auth-state.js'

interface Sighting {
  /** The accounts that the session's wallet shows to the page. */
  shown: string[]
  /** The session's own account, and one that may stay connected after a link. */
  allowed: (string | null | undefined)[]
  /** Whether it has shown an account to this page before. */
  wasThere: boolean
  logoutOnDisconnect: boolean
}

/** A session ends when its wallet has `switched` or `disconnected`, and goes on when it is `present` or `excused`. */
type Presence = 'present' | 'switched' | 'excused' | 'disconnected' | 'awaited'

/** What a wallet's accounts mean for the session that it opened, on any chain. */
export function judgeWallet({ shown, allowed, wasThere, logoutOnDisconnect }: Sighting): Presence {
  if (shown.some((address) => allowed.includes(address))) return 'present'
  if (shown.length > 0) return 'switched'
  if (!logoutOnDisconnect) return 'excused'
  return wasThere ? 'disconnected' : 'awaited'
}

export function reasonToEnd(presence: Presence): SignedOutReason | undefined {
  if (presence === 'switched') return 'ACCOUNT_SWITCHED'
  return presence === 'disconnected' ? 'WALLET_DISCONNECTED' : undefined
}
