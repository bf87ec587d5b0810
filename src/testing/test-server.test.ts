import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Wallet } from 'ethers'
import { expect, onTestFinished, test, vi } from 'vitest'
import { apiAt } from '../../test/support/api.js'
import { startTestServer } from './index.js'

async function start(options?: object) {
  const server = await startTestServer(options)
  onTestFinished(server.close)
  return { ...server, api: apiAt(server.url) }
}

function stubEnv(values: Record<string, string>) {
  for (const [name, value] of Object.entries(values)) vi.stubEnv(name, value)
  onTestFinished(() => void vi.unstubAllEnvs())
}

test('each sign-in is a new user, unless the signer is the same, and no limit is met', async () => {
  const { signIn, api } = await start()
  const sessions = await Promise.all(Array.from({ length: 70 }, () => signIn()))
  expect(new Set(sessions.map(({ userId }) => userId)).size).toBe(70)

  const wallet = Wallet.createRandom()
  const [first, second] = [await signIn(wallet), await signIn(wallet)]
  expect(await api.validate(second.token)).toMatchObject({ userId: first.userId, web3Wallet: first.address })
  expect(first.address).toBe(wallet.address.toLowerCase())
  expect(JSON.stringify(first)).not.toContain(wallet.privateKey.slice(2))
})

test('the checks of a sign-in all apply', async () => {
  const { signIn } = await start({
    hooks: { authorize: () => ({ allow: false }) },
    settings: { LOG_LEVEL: 'silent' },
  })
  await expect(signIn()).rejects.toMatchObject({ code: 'SIGN_IN_REFUSED' })
  const other = Wallet.createRandom()
  const impostor = {
    address: Wallet.createRandom().address,
    signMessage: ({ message }) => other.signMessage(message),
  }
  await expect(signIn(impostor)).rejects.toMatchObject({ code: 'INVALID_SIGNATURE' })
})

test('it follows BASE_URL, the cookie settings and the origins that have no wildcard', async () => {
  const settings = {
    BASE_URL: 'https://auth.example.com/auth',
    WEB3_ALLOWED_SIWE_ORIGINS: 'https://*.preview.example.com,capacitor://localhost,https://example.com',
    SESSION_COOKIE: 'on',
    COOKIE_DOMAIN: 'example.com',
  }
  const { signIn, api, url } = await start({ settings })
  expect(url).toMatch(/^http:\/\/localhost:\d+\/auth$/)
  const { token, storageState } = await signIn()
  expect((await api.refresh(token)).success).toBe(true)
  expect(storageState).toMatchObject({
    cookies: [
      { name: '__Secure-siwegate_token', domain: '.example.com', secure: true, httpOnly: true },
      { name: '__Secure-siwegate_refresh' },
    ],
    origins: [{ origin: 'https://example.com' }],
  })
})

test("it ignores the app's environment, and leaves nothing behind, after a failed start too", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'siwegate-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  stubEnv({ TMPDIR: folder, NODE_ENV: 'production', DATABASE_URL: `sqlite:${join(folder, 'real.db')}` })
  const server = await start()
  await server.signIn()
  expect(readdirSync(folder)).toEqual([expect.stringMatching(/^siwegate-testing-/)])

  await expect(start({ port: Number(new URL(server.url).port) })).rejects.toMatchObject({
    code: 'EADDRINUSE',
  })
  await expect(start({ settings: { SESSION_COOKIE: 'maybe' } })).rejects.toThrow('SESSION_COOKIE')
  await expect(start({ settings: { DATABASE_URL: process.env.DATABASE_URL } })).rejects.toThrow('throw-away')
  await server.close()
  expect(readdirSync(folder)).toEqual([])
  await expect(server.signIn()).rejects.toMatchObject({ code: 'NETWORK_ERROR' })
})
