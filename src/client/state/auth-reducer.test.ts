import { describe, expect, test } from 'vitest'
import { authReducer } from './auth-reducer.js'
import { initialAuthState, isLoading, mayPromptAutomatically } from './auth-state.js'

const [ALICE, BOB] = ['0xa11ce', '0xb0b']
const error = new Error('down')
const walletSession = { id: 's1', userId: 1, method: 'WEB3_WALLET', wallet: ALICE }
const emailSession = { ...walletSession, method: 'EMAIL' }

const apply = (state, ...events) => events.reduce(authReducer, state)
const restore = (token, loggedOut = false) => ({ type: 'RESTORE_STARTED', token, loggedOut })
const restored = (session) => ({ type: 'RESTORED', token: 't', session })
const connect = (address, chainId = 1) => ({ type: 'WALLET_SETTLED', wallet: { address, chainId } })
const disconnect = { type: 'WALLET_SETTLED', wallet: null }
const connecting = { type: 'WALLET_CONNECTING' }
const start = (address, id = 1) => ({
  type: 'SIGN_IN_STARTED',
  attempt: { id, method: address ? 'wallet' : 'email', address },
})
const accept = (session, attemptId = 1) => ({ type: 'SIGNED_IN', attemptId, token: 't', session })
const keepOnDisconnect = { type: 'CONFIGURED', logoutOnDisconnect: false }

const restoring = apply(initialAuthState, restore('t'))
const waiting = apply(restoring, restored(walletSession))
const outage = apply(restoring, { type: 'RESTORE_FAILED', token: 't', error })
const idle = apply(initialAuthState, restore(null), connect(ALICE))
const signing = apply(idle, start(ALICE))
const rejected = apply(signing, { type: 'SIGN_IN_REJECTED', attemptId: 1 })
const failed = apply(signing, { type: 'SIGN_IN_FAILED', attemptId: 1, error })
const signedIn = apply(signing, accept(walletSession))
const byEmail = apply(idle, start(null), accept(emailSession))
const linking = apply(signedIn, { type: 'LINKING_STARTED' })
const ended = { type: 'SESSION_ENDED', token: 't', loggedOut: false }
const endLinking = (linkedAddress) => ({ type: 'LINKING_ENDED', linkedAddress })

test.each([
  ['mount', initialAuthState, [], 'RESTORING', null],
  ['restoreAuth()', signedIn, [restore('t')], 'RESTORING', 't'],
  ['no token', initialAuthState, [restore(null)], 'IDLE', null],
  ['invalid token', restoring, [ended], 'IDLE', null],
  ['valid wallet token', restoring, [restored(walletSession)], 'WAITING_FOR_WALLET', 't'],
  [
    'valid wallet token, wallet first',
    restoring,
    [connect(ALICE), restored(walletSession)],
    'AUTHENTICATED',
    't',
  ],
  ['valid email token', restoring, [connect(BOB), restored(emailSession)], 'AUTHENTICATED', 't'],
  ['outage', outage, [], 'ERROR', 't'],
  ['outage, wallet changes', outage, [connect(ALICE), connect(BOB)], 'ERROR', 't'],
  ['outage ends', outage, [connect(ALICE), restored(walletSession)], 'AUTHENTICATED', 't'],
  ['the wallet reconnects', waiting, [connect(ALICE)], 'AUTHENTICATED', 't'],
  ['no wallet reconnects', waiting, [disconnect], 'WAITING_FOR_WALLET', 't'],
  ['another wallet connects', waiting, [connect(BOB)], 'IDLE', null],
  ['email instead of the missing wallet', waiting, [disconnect, start(null)], 'AUTHENTICATING', null],
  ['sign-in from IDLE', idle, [start(ALICE)], 'AUTHENTICATING', null],
  ['sign-in from REJECTED', rejected, [start(ALICE, 2)], 'AUTHENTICATING', null],
  ['sign-in from ERROR', failed, [start(ALICE, 2)], 'AUTHENTICATING', null],
  ['accepted', signedIn, [], 'AUTHENTICATED', 't'],
  ['declined', rejected, [], 'REJECTED', null],
  ['failed', failed, [], 'ERROR', null],
  ['late answer for the old wallet', signing, [connect(BOB), accept(walletSession)], 'IDLE', null],
  [
    'late answer for an old attempt',
    rejected,
    [start(ALICE, 2), accept(walletSession)],
    'AUTHENTICATING',
    null,
  ],
  ['chain switch while signing', signing, [connect(ALICE, 10)], 'AUTHENTICATING', null],
  ['wallet change during an email sign-in', idle, [start(null), connect(BOB)], 'AUTHENTICATING', null],
  ['wallet change after a refusal', rejected, [connect(BOB)], 'IDLE', null],
  ['chain switch after a refusal', rejected, [connect(ALICE, 10)], 'REJECTED', null],
  ['wallet change after a failure', failed, [disconnect], 'IDLE', null],
  ['chain switch after a failure', failed, [connect(ALICE, 10)], 'IDLE', null],
  ['disconnect', signedIn, [disconnect], 'IDLE', null],
  ['account switch', signedIn, [connect(BOB)], 'IDLE', null],
  ['chain switch', signedIn, [connect(ALICE, 10)], 'AUTHENTICATED', 't'],
  ['wagmi reconnects again', signedIn, [connecting, connect(ALICE)], 'AUTHENTICATED', 't'],
  ['logout', signedIn, [{ type: 'LOGGED_OUT' }], 'IDLE', null],
  ['expiry or revocation', signedIn, [ended], 'IDLE', null],
  ['a verdict on an older token', signedIn, [{ ...ended, token: 'old' }], 'AUTHENTICATED', 't'],
  ['email session, wallet changes', byEmail, [disconnect, connect(BOB)], 'AUTHENTICATED', 't'],
  ['kept on disconnect', signedIn, [keepOnDisconnect, disconnect], 'AUTHENTICATED', 't'],
  ['kept at a reload with no wallet', waiting, [keepOnDisconnect, disconnect], 'AUTHENTICATED', 't'],
  ['not kept for another wallet', signedIn, [keepOnDisconnect, disconnect, connect(BOB)], 'IDLE', null],
  ['linking', linking, [disconnect, connect(BOB)], 'AUTHENTICATED', 't'],
  ['linked', linking, [connect(BOB), endLinking(BOB)], 'AUTHENTICATED', 't'],
  ['linking given up on a stranger', linking, [connect(BOB), endLinking(null)], 'IDLE', null],
])('%s', (_, state, events, status, token) => {
  expect(apply(state, ...events)).toMatchObject({ status, token })
})

test('a token of another user never replaces the current one', () => {
  const replace = (session) => ({ type: 'TOKEN_REPLACED', sessionId: 's1', token: 'new', session })
  expect(apply(byEmail, replace({ ...emailSession, id: 's2' })).token).toBe('new')
  expect(apply(byEmail, replace({ ...emailSession, id: 's2', userId: 2 })).token).toBe('t')
})

test('loading ends once wagmi has given up reconnecting', () => {
  expect(isLoading(waiting)).toBe(true)
  expect(isLoading(apply(waiting, disconnect))).toBe(false)
})

describe('prompting automatically', () => {
  const loggedOut = apply(signedIn, { type: 'LOGGED_OUT' })
  test.each([
    ['a connected wallet', idle, [], true],
    ['a wallet that is still connecting', idle, [connecting], false],
    ['during an outage', outage, [connect(ALICE)], false],
    ['after a failure', failed, [], false],
    ['the address that declined', rejected, [disconnect, connecting, connect(ALICE)], false],
    ['that address after another wallet', rejected, [connect(BOB), connect(ALICE)], true],
    ['after a logout', loggedOut, [], false],
    [
      'after a logout and a reload',
      initialAuthState,
      [restore(null, true), connecting, connect(ALICE)],
      false,
    ],
    ['after a logout and unlocking', loggedOut, [disconnect, connect(ALICE)], false],
    ['after a logout and connecting anew', loggedOut, [disconnect, connecting, connect(ALICE)], true],
    ['after a logout and an account switch', loggedOut, [connect(BOB)], true],
  ])('%s', (_, state, events, expected) => {
    expect(mayPromptAutomatically(apply(state, ...events))).toBe(expected)
  })
})
