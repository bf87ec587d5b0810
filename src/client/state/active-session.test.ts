import { expect, test } from 'vitest'
import { sessionOf } from './auth-state.js'

const tokenWith = (claims) => `e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.c2ln`
const claims = { sid: 's', userId: 7, auth_method: 'EMAIL', iat: 1, exp: 2 }

test("reads the session, whatever the app's own claims hold", () => {
  const session = sessionOf(tokenWith({ ...claims, name: 'Zoë ???>>> 🦊' }))
  expect(session).toEqual({ id: 's', userId: 7, method: 'EMAIL', wallet: null })
})

test.each([
  ['nothing', null],
  ['text', 'undefined'],
  ['a payload that is not JSON', 'a.b.c'],
  ['a null payload', tokenWith(null)],
  ["another system's token", tokenWith({ sub: '1' })],
  ['characters that no header can carry', `${tokenWith(claims)}🦊`],
  ['a token too long to send', tokenWith({ ...claims, padding: 'x'.repeat(20_000) })],
])('refuses %s', (_, token) => {
  expect(sessionOf(token)).toBeNull()
})
