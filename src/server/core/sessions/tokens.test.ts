import { CompactSign, generateKeyPair, generateSecret, jwtVerify, UnsecuredJWT } from 'jose'
import { describe, expect, test } from 'vitest'
import { createTokens } from './tokens.js'

const [ISSUER, NOW] = ['https://auth.example', 1_900_000_000]
const CLAIMS = { type: 'auth', iss: ISSUER, sid: 'é', userId: 1, exp: NOW + 60 }

async function newKeys(algorithm) {
  if (algorithm !== 'HS256') return generateKeyPair(algorithm)
  const bytes = crypto.getRandomValues(new Uint8Array(32))
  const key = await crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, [
    'sign',
    'verify',
  ])
  return { privateKey: key, publicKey: key }
}

describe.each(['ES256', 'RS256', 'HS256'])('%s', async (algorithm) => {
  const { privateKey, publicKey } = await newKeys(algorithm)
  const ring = {
    signingKey: () => ({ id: 'k', algorithm, key: privateKey }),
    verificationKeys: async () => [{ algorithm, key: publicKey }],
    has: () => true,
    freshen: () => undefined,
  }
  const tokens = () => createTokens(ring, ISSUER, () => NOW * 1000, [])
  const byJose = (claims, header = {}, key = privateKey) =>
    new CompactSign(Buffer.from(JSON.stringify(claims)))
      .setProtectedHeader({ alg: algorithm, kid: 'k', ...header })
      .sign(key, { crit: { x: true } })

  test('a token is a standard JWT, both ways', async () => {
    expect(
      await jwtVerify(await tokens().sign(CLAIMS), publicKey, { currentDate: new Date(NOW * 1000) }),
    ).toEqual({
      payload: CLAIMS,
      protectedHeader: { alg: algorithm, typ: 'JWT', kid: 'k' },
    })
    expect(await tokens().verify(await byJose({ ...CLAIMS, nbf: NOW }))).toMatchObject({
      sid: 'é',
      userId: 1,
    })
  })

  test.each([
    { iss: 'https://other.example' },
    { type: 'reset' },
    { sid: 1 },
    { exp: NOW },
    { exp: undefined },
    { exp: '9999999999' },
    { nbf: NOW + 1 },
    { nbf: '0' },
    { iat: '1' },
    { userId: undefined },
    { userId: '1' },
    { sid: 'a\0' },
  ])('a signed token with %o is refused', async (change) => {
    expect(await tokens().verify(await byJose({ ...CLAIMS, ...change }))).toBeUndefined()
  })

  test('a signed token that is not well-formed is refused', async () => {
    const header = Buffer.from(JSON.stringify({ alg: algorithm, kid: 'k' })).toString('base64url')
    const text = JSON.stringify(CLAIMS)
    const inWholeGroups = Buffer.from(text + ' '.repeat((3 - (Buffer.byteLength(text) % 3)) % 3))
    async function verdictOn(payload) {
      const signed = `${header}.${payload}`
      const how = { ...privateKey.algorithm, hash: 'SHA-256' }
      const signature = Buffer.from(await crypto.subtle.sign(how, privateKey, Buffer.from(signed)))
      return tokens().verify(`${signed}.${signature.toString('base64url')}`)
    }
    expect(await verdictOn(inWholeGroups.toString('base64url'))).toMatchObject({ userId: 1 })
    expect(await verdictOn(`${inWholeGroups.toString('base64url')}A`)).toBeUndefined()
    expect(await verdictOn(Buffer.from(text, 'latin1').toString('base64url'))).toBeUndefined()
  })

  test('a token that is forged, changed or of another form is refused', async () => {
    const good = await byJose(CLAIMS)
    const [header, payload, signature] = good.split('.')
    const other = (await byJose({ ...CLAIMS, userId: 2 })).split('.')[1]
    const bad = [
      await byJose(CLAIMS, {}, (await newKeys(algorithm)).privateKey),
      await byJose(CLAIMS, { alg: 'HS512' }, await generateSecret('HS512')),
      await byJose(CLAIMS, { crit: ['x'], x: 1 }),
      await byJose(null),
      new UnsecuredJWT(CLAIMS).encode(),
      `${header}.${other}.${signature}`,
      `${header}.${payload}`,
      `${header}.${payload}.`,
      `${header}.${payload}.AAAA`,
      `${header}.${payload}.${'A'.repeat(signature.length)}`,
      `${good}=`,
      `${good}.x`,
      `${good}\n`,
      '..',
    ]
    for (const token of bad) expect(await tokens().verify(token), token).toBeUndefined()
  })
})
