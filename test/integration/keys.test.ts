import { createLocalJWKSet, decodeProtectedHeader, jwtVerify } from 'jose'
import { describe, expect, test } from 'vitest'
import { KEY_ANNOUNCEMENT_SECONDS } from '../../src/server/core/keys/schedule.js'
import { readSigningKeys } from '../../src/server/core/keys/stored-keys.js'
import type { Api } from '../support/api.js'
import { runCli, runJson } from '../support/cli.js'
import { DOMAIN, ENCRYPTION_KEY, newDeployment, runProcess } from '../support/process.js'
import { databases, inDatabase, movableClock, startServer } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const NEW_KEY = 'the next encryption key that only tests use'

const tokenFrom = async (api: Api, wallet = newWallet()) =>
  (await signIn(api, wallet, { domain: DOMAIN })).token
const keyIdOf = (token: string) => decodeProtectedHeader(token).kid
const jwksOf = async (api: Api) => (await fetch(`${api.url}/.well-known/jwks.json`)).json()
const storedIds = async (env: Record<string, string>) =>
  (await inDatabase(env, readSigningKeys)).map(({ id }) => id)

describe.each(databases)('on %s', (kind) => {
  test('a rotated key is published at once, signs later, and the old one goes when no token can need it', async () => {
    const env = newDeployment(kind)
    const clock = movableClock()
    const server = await startServer({ settings: env, clock })
    const early = await tokenFrom(server)

    const { stdout } = await runCli(['keys', 'rotate'], { env })
    expect(stdout).toContain(`signs in ${KEY_ANNOUNCEMENT_SECONDS} seconds`)
    const { keys } = (await runJson(['keys', 'list'], { env })).data
    expect(keys).toMatchObject([{ state: 'announced' }, { id: keyIdOf(early), state: 'signing' }])
    const published = await waitFor(async () => {
      const jwks = await jwksOf(server)
      return jwks.keys.length === 2 && createLocalJWKSet(jwks)
    })
    expect(keyIdOf(await tokenFrom(server))).toBe(keyIdOf(early))

    clock.advance(KEY_ANNOUNCEMENT_SECONDS)
    const late = await tokenFrom(server)
    expect(keyIdOf(late)).toBe(keys[0].id)
    for (const token of [early, late]) {
      expect(await server.validate(token)).toMatchObject({ valid: true })
      expect((await jwtVerify(token, published)).payload.type).toBe('auth')
    }

    // Each start sweeps, and stopping waits for the sweep.
    const keysAfterDays = async (days: number) => {
      clock.advance(days * 86_400)
      await (await startServer({ settings: env, clock })).stop()
      return storedIds(env)
    }
    expect(await keysAfterDays(30)).toHaveLength(2)
    expect(await keysAfterDays(1)).toEqual([keys[0].id])
    expect(await keysAfterDays(365)).toEqual([keys[0].id])
  })

  test('--revoke-old ends every token at once, and withdraws the old key', async () => {
    const env = newDeployment(kind)
    const server = await startServer({ settings: env })
    const token = await tokenFrom(server)
    const { data } = await runJson(['keys', 'rotate', '--revoke-old'], { env })
    expect(data).toMatchObject({ keysRevoked: 1, sessionsEnded: 1 })
    expect(await server.validate(token)).toMatchObject({ valid: false })

    await waitFor(async () => (await jwksOf(server)).keys.map(({ kid }) => kid).join() === data.id)
    const next = await tokenFrom(server)
    expect(keyIdOf(next)).toBe(data.id)
    expect(await server.validate(next)).toMatchObject({ valid: true })
  })
})

test('a replica left with no key that it can open is not ready, and uses no nonce up', async () => {
  const env = newDeployment('sqlite')
  const renewed = { ...env, SESSION_ENCRYPTION_KEY: NEW_KEY }
  const clock = movableClock()
  const left = await startServer({ settings: env, clock })
  const signed = await signedMessage(left, newWallet(), { domain: DOMAIN })
  await runCli(['keys', 'rotate', '--revoke-old'], { env: renewed })
  clock.advance(5)
  expect((await fetch(`${left.url}/readyz`)).status).toBe(503)
  expect((await submit(left, signed)).errorCode).toBe('SERVICE_UNAVAILABLE')
  expect((await submit(await startServer({ settings: renewed }), signed)).success).toBe(true)
})

test('rotating under a wrong encryption key is refused', async () => {
  const env = newDeployment('sqlite')
  await startServer({ settings: env })
  const { status, error } = await runJson(['keys', 'rotate'], {
    env: { ...env, SESSION_ENCRYPTION_KEY: NEW_KEY },
  })
  expect([status, error.code]).toEqual([1, 'SETUP'])
  expect(error.message).toContain('is not the key')
  expect(await storedIds(env)).toHaveLength(1)
})

test('under HS256, rotate explains what to do instead', async () => {
  const env = { ...newDeployment('sqlite'), JWT_ALGORITHM: 'HS256' }
  await startServer({ settings: env })
  expect(await runCli(['keys', 'rotate'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('SESSION_ENCRYPTION_KEY_PREVIOUS'),
  })
  expect((await runJson(['keys', 'list'], { env })).data).toEqual({ algorithm: 'HS256', keys: [] })
})

describe.each(['ES256', 'HS256'])('under %s', (JWT_ALGORITHM) => {
  test.each(databases)('the encryption key changes, replica by replica, on %s', async (kind) => {
    const env = { ...newDeployment(kind), JWT_ALGORITHM }
    const start = (SESSION_ENCRYPTION_KEY: string, SESSION_ENCRYPTION_KEY_PREVIOUS = '') =>
      startServer({ settings: { ...env, SESSION_ENCRYPTION_KEY, SESSION_ENCRYPTION_KEY_PREVIOUS } })
    const oldToken = await tokenFrom(await start(ENCRYPTION_KEY))

    const forewarned = await start(ENCRYPTION_KEY, NEW_KEY)
    const changed = await start(NEW_KEY, ENCRYPTION_KEY)
    const newToken = await tokenFrom(changed)
    expect(await changed.validate(oldToken)).toMatchObject({ valid: true })
    expect(await changed.validate(await tokenFrom(forewarned))).toMatchObject({ valid: true })
    expect(await forewarned.validate(newToken)).toMatchObject({ valid: true })

    const finished = await start(NEW_KEY)
    expect(await finished.validate(newToken)).toMatchObject({ valid: true })
    expect(await finished.validate(oldToken)).toMatchObject({ valid: JWT_ALGORITHM === 'ES256' })
    await expect(start(ENCRYPTION_KEY)).rejects.toMatchObject({ name: 'SetupError' })
  })

  test('a lost encryption key costs the sessions, not the accounts', async () => {
    const env = { ...newDeployment('sqlite'), JWT_ALGORITHM }
    const wallet = newWallet()
    const before = await startServer({ settings: env })
    await tokenFrom(before)
    const token = await tokenFrom(before, wallet)
    await before.stop()

    const lost = { ...env, SESSION_ENCRYPTION_KEY: NEW_KEY }
    const refused = await runProcess(['serve'], { env: lost })
    expect(refused.status).toBe(1)
    expect(refused.stderr).toMatch(/^SESSION_ENCRYPTION_KEY is not the key.*keys rotate --revoke-old.*\n$/)
    expect(refused.stderr).toContain('.siwegate/encryption-key.pem')
    expect((await runCli(['keys', 'rotate', '--revoke-old'], { env: lost })).stdout).toContain(
      'restart every replica',
    )

    const after = await startServer({ settings: lost })
    expect(await after.validate(token)).toMatchObject({ valid: false })
    expect(await after.validate(await tokenFrom(after, wallet))).toMatchObject({ valid: true, userId: 2 })
  })
})
