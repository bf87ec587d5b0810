import fc from 'fast-check'
import { expect, test } from 'vitest'
import { authReducer } from './auth-reducer.js'
import { initialAuthState, mayPromptAutomatically } from './auth-state.js'

const SESSIONS = {
  alice: { id: 's1', userId: 1, method: 'WEB3_WALLET', wallet: '0xa' },
  aliceRefreshed: { id: 's1', userId: 1, method: 'WEB3_WALLET', wallet: '0xa' },
  aliceOtherWallet: { id: 's2', userId: 1, method: 'WEB3_WALLET', wallet: '0xc' },
  aliceByEmail: { id: 's3', userId: 1, method: 'EMAIL', wallet: '0xa' },
  bob: { id: 's4', userId: 2, method: 'WEB3_WALLET', wallet: '0xb' },
}

const token = fc.constantFrom(...Object.keys(SESSIONS))
const address = fc.constantFrom('0xa', '0xb', '0xc')
const id = fc.constantFrom(1, 2)
const error = fc.constant(new Error('failed'))
const of = (type, fields = {}) => fc.record({ type: fc.constant(type), ...fields })
const issued = (type, fields) =>
  of(type, { token, ...fields }).map((event) => ({ ...event, session: SESSIONS[event.token] }))
const often = (arbitrary) => ({ arbitrary, weight: 5 })

const event = fc.oneof(
  often(of('WALLET_SETTLED', { wallet: fc.option(fc.record({ address, chainId: fc.constantFrom(1, 10) })) })),
  often(
    of('SIGN_IN_STARTED', {
      attempt: fc.record({ id, method: fc.constant('wallet'), address: fc.option(address) }),
    }),
  ),
  often(issued('SIGNED_IN', { attemptId: id })),
  often(issued('RESTORED')),
  often(issued('TOKEN_REPLACED', { sessionId: fc.constantFrom('s1', 's3', 's4') })),
  of('CONFIGURED', { logoutOnDisconnect: fc.boolean() }),
  of('RESTORE_STARTED', { token: fc.option(token), loggedOut: fc.boolean() }),
  of('RESTORE_FAILED', { token, error }),
  of('WALLET_CONNECTING'),
  of('SIGN_IN_REJECTED', { attemptId: id }),
  of('SIGN_IN_FAILED', { attemptId: id, error }),
  of('ACTION_FAILED', { error }),
  of('LINKING_STARTED'),
  of('LINKING_ENDED', { linkedAddress: fc.option(fc.constant('0xc')) }),
  of('SESSION_ENDED', { token, loggedOut: fc.boolean() }),
  of('LOGGED_OUT'),
)

/** Runs `check` after every step, with what the wallet is doing as told by the events alone. */
function everyStep(check) {
  const seen = new Set()
  const property = fc.property(fc.array(event, { minLength: 20, maxLength: 80, size: 'max' }), (events) => {
    let state = initialAuthState
    const world = { address: null, connecting: false, linking: false, linked: null }
    for (const next of events) {
      if (next.type === 'WALLET_CONNECTING') world.connecting = true
      if (next.type === 'WALLET_SETTLED')
        Object.assign(world, { address: next.wallet?.address, connecting: false })
      if (next.type === 'LINKING_STARTED') world.linking = true
      if (next.type === 'LINKING_ENDED')
        Object.assign(world, { linking: false, linked: next.linkedAddress ?? world.linked })
      const before = Object.freeze(state)
      state = authReducer(before, next)
      if (state.status !== 'AUTHENTICATED') Object.assign(world, { linking: false, linked: null })
      seen.add(state.status)
      check({ before, state, event: next, world })
    }
  })
  fc.assert(property, { seed: 4361, numRuns: 2000 })
  expect(seen.size).toBe(7)
}

test("it is never AUTHENTICATED with another wallet's token", () => {
  let checked = 0
  everyStep(({ state, world }) => {
    const session = SESSIONS[state.token]
    if (state.status !== 'AUTHENTICATED' || session.method !== 'WEB3_WALLET') return
    if (world.linking || world.connecting || (world.linked && world.address === world.linked)) return
    checked++
    if (world.address) expect(session.wallet).toBe(world.address)
    else expect(state.logoutOnDisconnect).toBe(false)
  })
  expect(checked).toBeGreaterThan(1000)
})

test('the user never changes without leaving AUTHENTICATED, and the session is always that of the token', () => {
  everyStep(({ before, state }) => {
    const hasSession = ['AUTHENTICATED', 'WAITING_FOR_WALLET'].includes(state.status)
    expect(state.session).toBe(hasSession ? SESSIONS[state.token] : null)
    if (before.session && state.session) expect(state.session.userId).toBe(before.session.userId)
  })
})

test('no failure drops a token, and nothing prompts while one is held', () => {
  everyStep(({ before, state, event }) => {
    if (event.type.endsWith('_FAILED')) expect(state.token).toBe(before.token)
    if (state.token !== null) expect(mayPromptAutomatically(state)).toBe(false)
  })
})
