import { notSignedIn } from '../auth-client-error.js'
import { activeToken, isRestoring } from '../auth-state.js'
import { extraOperations } from '../extra-operations.js'
import { isSameSession, readClaims } from '../token-claims.js'
import type { AuthStore } from './auth-store.js'

/** A token is handed out again while it has this long left, or half of its life if that is less. */
const MARGIN_MS = 60_000

interface Kept {
  /** The session's token at the time. A new one may name other wallets or roles. */
  askedWith: string
  token: Promise<string>
  /** By this device's clock. Absent while the answer is awaited. */
  usable?: { from: number; until: number }
}

const keptByStore = new WeakMap<AuthStore, Map<string, Kept>>()

/** Null for a visitor who is not signed in. It waits for a saved session to come back. */
export async function getServiceToken(store: AuthStore, audience: string): Promise<string | null> {
  await store.until((state) => !isRestoring(state))
  const kept = keptByStore.get(store) ?? new Map<string, Kept>()
  keptByStore.set(store, kept)
  const current = activeToken(store.state)
  if (!current) {
    kept.clear()
    return null
  }
  const last = kept.get(audience)
  const entry = last?.askedWith === current && isUsable(last) ? last : ask(store, audience, current)
  kept.set(audience, entry)
  const token = await entry.token
  if (!isSameSession(token, activeToken(store.state))) throw notSignedIn()
  return token
}

function isUsable({ usable }: Kept): boolean {
  return !usable || (usable.from <= Date.now() && Date.now() < usable.until)
}

function ask(store: AuthStore, audience: string, askedWith: string): Kept {
  const from = Date.now()
  const token = store.authorized(async (caller) => {
    let lifeMs = 0
    try {
      const { token } = await extraOperations(store.send).generateServiceToken({ audience }, caller)
      const claims = readClaims(token)
      if (claims) lifeMs = (claims.exp - claims.iat) * 1000
      return token
    } finally {
      entry.usable = { from, until: from + Math.max(lifeMs - MARGIN_MS, lifeMs / 2) }
    }
  })
  const entry: Kept = { askedWith, token }
  return entry
}
