import { decodeJwt } from 'jose'
import { describe, expect, test } from 'vitest'
import { AUTH_RESULT } from '../support/api.js'
import { cookieClient } from '../support/cookies.js'
import { databases, movableClock, startServer } from '../support/server.js'
import { newWallet, sign, signIn, submit, submitLink } from '../support/wallet.js'

const REFUSED = { success: false, errorCode: 'NONCE_INVALID' }

async function signedWithKeys(api, wallet = newWallet(), { purpose = 'SIGN_IN', token } = {}) {
  const { message, resendKeys } = await api.call(
    `mutation { generateSiweMessage(address: "${wallet.address}", chainId: 1, domain: "${new URL(api.url).host}", purpose: ${purpose}) { message resendKeys } }`,
    {},
    { token },
  )
  return { proof: await sign(wallet, message), keys: resendKeys, wallet }
}

const resendTo = (field) => (api, proof, resendKey, options?) =>
  api.call(
    `mutation($message: String!, $signature: String!, $resendKey: String) {
      ${field}(message: $message, signature: $signature, resendKey: $resendKey) { ${AUTH_RESULT} }
    }`,
    { ...proof, resendKey },
    options,
  )
const [resend, resendLink] = [resendTo('authenticateWithSiwe'), resendTo('linkWallet')]

describe.each(databases)('a resend key on %s', async (database) => {
  const clock = movableClock()
  const banned = new Set<number>()
  const server = await startServer({
    database,
    clock,
    settings: { SESSION_COOKIE: 'on', WEB3_SUPPORTED_CHAINS: 'mainnet,base' },
    hooks: { authorize: ({ userId }) => ({ allow: !banned.has(userId) }) },
  })

  test('gets a token for the session that its proof opened, once, and opens no other', async () => {
    const { proof, keys, wallet } = await signedWithKeys(server)
    const lost = decodeJwt((await submit(server, proof)).token)
    await signIn(server, wallet)
    const answers = await Promise.all([1, 2, 3].map(() => resend(server, proof, keys[0])))
    expect(answers.map(({ errorCode }) => errorCode).sort()).toEqual(['NONCE_INVALID', 'NONCE_INVALID', null])
    const { token } = await resend(server, proof, keys[1])
    expect(decodeJwt(token)).toMatchObject({ sid: lost.sid, auth_time: lost.auth_time })
    expect(await server.sessions(token)).toHaveLength(2)

    await server.logout(token)
    expect(await resend(server, proof, keys[2])).toMatchObject(REFUSED)
  })

  test('cannot be had by someone who has only seen the proof', async () => {
    const { proof, keys, wallet } = await signedWithKeys(server)
    await submit(server, proof)
    const another = await signedWithKeys(server, wallet)
    const later = keys[0].replace(/^\d+/, (time) => String(Number(time) + 1))
    for (const key of [null, '', 'x', another.keys[0], later, `${keys[0]}=`, `0${keys[0]}`])
      expect(await resend(server, proof, key)).toMatchObject(REFUSED)
  })

  test("is worth nothing without the wallet's signature, before the proof is used, or after the nonce's time", async () => {
    const { proof, keys, wallet } = await signedWithKeys(server)
    await signIn(server, wallet)
    expect(await resend(server, proof, keys[0])).toMatchObject(REFUSED)
    await submit(server, proof)
    expect(await resend(server, proof, keys[0])).toMatchObject(REFUSED)
    const forged = await sign(newWallet(), proof.message)
    expect((await resend(server, forged, keys[1])).errorCode).toBe('INVALID_SIGNATURE')
    clock.advance(601)
    expect(await resend(server, proof, keys[2])).toMatchObject(REFUSED)
  })

  test('gives a cookie session new cookies, voids the lost ones, and never a Bearer token', async () => {
    const [lost, browser] = [cookieClient(server.url), cookieClient(server.url)]
    const { proof, keys } = await signedWithKeys(server)
    await submit(lost, proof)
    expect(await resend(server, proof, keys[0])).toMatchObject(REFUSED)
    expect(await resend(browser, proof, keys[1])).toMatchObject({ success: true, token: null })
    lost.jar.delete([...lost.jar.keys()].find((name) => name.endsWith('token')))
    expect([(await browser.refresh()).success, (await lost.refresh()).errorCode]).toEqual([
      true,
      'UNAUTHORIZED',
    ])
  })

  test('gets no session that was opened in another browser, or on another chain', async () => {
    const { proof, keys, wallet } = await signedWithKeys(server)
    await submit(server, proof)
    expect(await resend(server, proof, keys[0], { headers: { 'user-agent': 'Another' } })).toMatchObject(
      REFUSED,
    )
    const onBase = await sign(wallet, proof.message.replace('Chain ID: 1', 'Chain ID: 8453'))
    expect(await resend(server, onBase, keys[1])).toMatchObject(REFUSED)
    expect(await resend(server, proof, keys[2])).toMatchObject({ success: true })
  })

  test.each(['SIGN_IN', 'LINK'])('for %s is no way around what a refresh checks', async (purpose) => {
    const [first, again] = purpose === 'LINK' ? [submitLink, resendLink] : [submit, resend]
    const caller = purpose === 'LINK' ? { token: (await signIn(server)).token } : {}
    const { proof, keys } = await signedWithKeys(server, newWallet(), { purpose, ...caller })
    const { token } = await first(server, proof, caller)
    banned.add(decodeJwt(token).userId)
    expect((await again(server, proof, keys[0], caller)).errorCode).toBe('UNAUTHORIZED')
    expect((await server.validate(token)).valid).toBe(false)
  })

  test("as a fresh proof does not put another account in a cookie session's place", async () => {
    const [lost, browser] = [cookieClient(server.url), cookieClient(server.url)]
    const { proof, keys } = await signedWithKeys(server)
    await submit(lost, proof)
    await signIn(browser)
    const { id } = (await browser.check()).cookieSession
    const headers = { 'siwegate-session-id': id }
    expect((await resend(browser, proof, keys[0], { headers })).errorCode).toBe('ACCOUNT_MISMATCH')
    expect(await browser.check()).toMatchObject({ valid: true, cookieSession: { id } })
  })

  test('of a link confirms it to its own user, and neither links nor signs in', async () => {
    const [{ token }, stranger] = [await signIn(server), await signIn(server)]
    const { proof, keys } = await signedWithKeys(server, newWallet(), { purpose: 'LINK', token })
    expect(await resendLink(server, proof, keys[0], { token })).toMatchObject(REFUSED)
    await submitLink(server, proof, { token })
    expect(await resend(server, proof, keys[1])).toMatchObject(REFUSED)
    expect(await resendLink(server, proof, keys[1], stranger)).toMatchObject(REFUSED)
    expect(decodeJwt((await resendLink(server, proof, keys[1], { token })).token).sid).toBe(
      decodeJwt(token).sid,
    )
  })

  test('of a link renews no token cookie that comes alone', async () => {
    const browser = cookieClient(server.url)
    await signIn(browser)
    const { proof, keys } = await signedWithKeys(browser, newWallet(), { purpose: 'LINK' })
    await submitLink(browser, proof)
    expect((await resendLink(server, proof, keys[0], { token: browser.token() })).errorCode).toBe(
      'UNAUTHORIZED',
    )
  })
})
