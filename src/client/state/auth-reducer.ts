import type { ActiveSession, AuthEvent, AuthState, ConnectedWallet, SignInAttempt } from './auth-state.js'
import { judgeWallet, reasonToEnd } from './wallet-rule.js'

/** The state machine of docs/state-machine.md. An event that does not apply returns the same state. */
export function authReducer(state: AuthState, event: AuthEvent): AuthState {
  switch (event.type) {
    case 'CONFIGURED':
      return followWallet({ ...state, logoutOnDisconnect: event.logoutOnDisconnect })
    case 'RESTORE_STARTED':
      return {
        ...signedOut(state),
        status: event.token === null ? 'IDLE' : 'RESTORING',
        token: event.token,
        loggedOut: event.loggedOut,
        signedOutReason: state.session && event.token === null ? 'OTHER_TAB' : state.signedOutReason,
      }
    case 'RESTORED':
      if (!awaitsVerdict(state, event.token)) return state
      return open(state, event.token, event.session, event.linkedAddress)
    case 'RESTORE_FAILED':
      if (!awaitsVerdict(state, event.token)) return state
      return { ...state, status: 'ERROR', attempt: null, error: event.error }
    case 'WALLET_CONNECTING':
      return state.walletStatus === 'settled' ? { ...state, walletStatus: 'connecting' } : state
    case 'WALLET_SETTLED':
      return walletSettled(state, event.wallet)
    case 'SOLANA_SETTLED':
      return followWallet({ ...state, solanaAddress: event.address })
    case 'SIGN_IN_STARTED':
      return signInStarted(state, event.attempt)
    case 'SIGNED_IN': {
      if (!isUnderWay(state, event.attemptId)) return state
      const signer = state.attempt?.address
      if (signer && signer !== event.session.wallet) return state
      return open(state, event.token, event.session)
    }
    case 'SIGN_IN_REJECTED':
      if (!isUnderWay(state, event.attemptId)) return state
      return {
        ...state,
        status: 'REJECTED',
        rejectedAddress: state.attempt?.address ?? state.rejectedAddress,
      }
    case 'SIGN_IN_FAILED':
      return isUnderWay(state, event.attemptId) ? { ...state, status: 'ERROR', error: event.error } : state
    case 'TOKEN_REPLACED':
      if (state.session?.id !== event.sessionId || !mayContinueAs(state, event.session)) return state
      return followWallet({ ...state, token: event.token, session: event.session, error: null })
    case 'ACTION_FAILED':
      if (state.status === 'AUTHENTICATING') return state
      return {
        ...state,
        status: state.token === null ? 'ERROR' : state.status,
        attempt: null,
        error: event.error,
      }
    case 'LINKING_PLANNED':
      return { ...state, linkingPlanned: event.planned }
    case 'LINKING_STARTED':
      return state.status === 'AUTHENTICATED' ? { ...state, linking: true } : state
    case 'LINKING_ENDED':
      if (!state.linking) return state
      return followWallet({
        ...state,
        linking: false,
        linkedAddress: event.linkedAddress ?? state.linkedAddress,
      })
    case 'SESSION_ENDED':
      return state.token === event.token ? sessionEnded(state, event) : state
    case 'LOGGED_OUT':
      return { ...signedOut(state), loggedOut: true, signedOutReason: 'LOGGED_OUT' }
    case 'SIGN_OUT_EXPLAINED':
      return state.signedOutReason ? { ...state, signedOutReason: event.reason } : state
  }
}

function signedOut(state: AuthState): AuthState {
  return {
    ...state,
    status: 'IDLE',
    token: null,
    session: null,
    attempt: null,
    error: null,
    linking: false,
    linkedAddress: null,
  }
}

function sessionEnded(state: AuthState, event: Extract<AuthEvent, { type: 'SESSION_ENDED' }>): AuthState {
  const signedOutReason = event.loggedOut ? 'OTHER_TAB' : (event.reason ?? state.signedOutReason)
  if (state.status === 'AUTHENTICATING') return { ...state, token: null, signedOutReason }
  return { ...signedOut(state), loggedOut: state.loggedOut || event.loggedOut, signedOutReason }
}

function awaitsVerdict(state: AuthState, token: string): boolean {
  return state.token === token && state.session === null && state.status !== 'AUTHENTICATING'
}

export function isUnderWay(state: AuthState, attemptId: number): boolean {
  return state.status === 'AUTHENTICATING' && state.attempt?.id === attemptId
}

function open(state: AuthState, token: string, session: ActiveSession, linkedAddress?: string): AuthState {
  return followWallet({
    ...signedOut(state),
    status: 'WAITING_FOR_WALLET',
    token,
    session,
    linking: state.linkingPlanned ?? false,
    linkedAddress: linkedAddress ?? null,
    rejectedAddress: null,
    loggedOut: false,
    signedOutReason: undefined,
  })
}

function signInStarted(state: AuthState, attempt: SignInAttempt): AuthState {
  if (state.status === 'AUTHENTICATED' || state.status === 'RESTORING') return state
  if (attempt.address !== null && attempt.address !== state.wallet?.address) return state
  // A session waiting for its wallet is given up; a token kept through an outage is kept until replaced.
  return {
    ...signedOut(state),
    status: 'AUTHENTICATING',
    token: state.session ? null : state.token,
    attempt,
    loggedOut: state.loggedOut && attempt.address === null,
  }
}

/** A refresh, a link or a fresh proof may change the token, but never the user or to an absent wallet. */
function mayContinueAs(state: AuthState, next: ActiveSession): boolean {
  const { session, wallet } = state
  if (session?.userId !== next.userId) return false
  if (next.method !== 'WEB3_WALLET' || next.wallet === wallet?.address) return true
  return session.method === 'WEB3_WALLET' && next.wallet === session.wallet
}

/** Holds a wallet session to its wallet. Email and OAuth sessions need none. */
function followWallet(state: AuthState, hadWallet = false): AuthState {
  const { session, wallet, cookieMode, logoutOnDisconnect } = state
  if (session === null) return state
  const authenticated: AuthState = { ...state, status: 'AUTHENTICATED' }
  const awaitingWallet = cookieMode ? authenticated : state
  // Solana's wallets are not in the state. Its adapter judges them by the same rule, and reports the outcome.
  if (session.method === 'SOLANA_WALLET') return state.solanaAddress ? authenticated : awaitingWallet
  if (session.method !== 'WEB3_WALLET' || state.linking) return authenticated
  if (state.walletStatus !== 'settled') return awaitingWallet

  const presence = judgeWallet({
    shown: wallet ? [wallet.address] : [],
    allowed: [session.wallet, state.linkedAddress],
    wasThere: cookieMode ? hadWallet : state.status === 'AUTHENTICATED',
    logoutOnDisconnect,
  })
  const signedOutReason = reasonToEnd(presence)
  if (signedOutReason) return { ...signedOut(state), signedOutReason }
  return presence === 'awaited' ? awaitingWallet : authenticated
}

function walletSettled(state: AuthState, wallet: ConnectedWallet | null): AuthState {
  const address = wallet?.address ?? null
  // The reconnection at page load is not a change, and neither it nor unlocking is a wish to sign in.
  const known = state.walletStatus !== 'unknown'
  const changed = known && address !== (state.wallet?.address ?? null)
  const chosen = changed && wallet !== null && (state.wallet !== null || state.walletStatus === 'connecting')
  const unlessReplaced = (kept: string | null): string | null => (wallet && address !== kept ? null : kept)
  const next: AuthState = {
    ...state,
    wallet,
    walletStatus: 'settled',
    rejectedAddress: unlessReplaced(state.rejectedAddress),
    linkedAddress: unlessReplaced(state.linkedAddress),
    loggedOut: state.loggedOut && !chosen,
  }
  if (state.session) return followWallet(next, state.wallet !== null)

  const idle: AuthState = { ...next, status: 'IDLE', attempt: null, error: null }
  if (state.status === 'AUTHENTICATING') return changed && state.attempt?.address ? idle : next
  if (state.status === 'RESTORING' || state.token !== null) return next
  // Another chain may cure an error, but it does not undo a refusal.
  const mayBeCured = state.status === 'ERROR' && known && wallet?.chainId !== state.wallet?.chainId
  return changed || mayBeCured ? idle : next
}
