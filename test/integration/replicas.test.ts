import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeProtectedHeader } from 'jose'
import { beforeAll, describe, expect, test } from 'vitest'
import { KEY_ANNOUNCEMENT_SECONDS } from '../../src/server/core/keys/schedule.js'
import { addSigningKey, readSigningKeys } from '../../src/server/core/keys/stored-keys.js'
import { createSecrets } from '../../src/server/platform/secrets/secrets.js'
import { runJson } from '../support/cli.js'
import { DOMAIN, newDeployment, spawnServer } from '../support/process.js'
import { databases, inDatabase, tempDirectory } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const at = { domain: DOMAIN }

describe.each(databases)('three processes started at once on an empty %s', (kind) => {
  let env: Record<string, string>
  let directory: string
  let replicas: Awaited<ReturnType<typeof spawnServer>>[]
  const replica = (index: number) => replicas[index % replicas.length]

  beforeAll(async () => {
    // With no key given, they also have to agree on a generated one.
    env = { ...newDeployment(kind), SESSION_ENCRYPTION_KEY: '' }
    directory = tempDirectory()
    replicas = await Promise.all([1, 2, 3].map(() => spawnServer({ env, directory })))
    return () => Promise.all(replicas.map(({ kill }) => kill()))
  })

  test('migrate once and make one signing key', async () => {
    expect(replicas.filter(({ output }) => output.stdout.includes('"event":"migration"'))).toHaveLength(1)
    expect(await inDatabase(env, readSigningKeys)).toHaveLength(1)
  })

  test('need no sticky routing', async () => {
    const { token } = await submit(replica(1), await signedMessage(replica(0), newWallet(), at))
    expect(await replica(2).validate(token)).toMatchObject({ valid: true })
  })

  test('give one token for a message raced across them', async () => {
    for (let round = 0; round < 5; round++) {
      const signed = await signedMessage(replica(round), newWallet(), at)
      const answers = await Promise.all(
        Array.from({ length: 30 }, (_, index) => submit(replica(index), signed)),
      )
      expect(answers.filter(({ token }) => token)).toHaveLength(1)
      expect(answers.filter(({ errorCode }) => errorCode === 'NONCE_INVALID')).toHaveLength(29)
    }
  })

  test('make one user of a wallet whose first sign-ins race', async () => {
    const wallet = newWallet()
    const messages = await Promise.all(
      Array.from({ length: 21 }, () => signedMessage(replica(0), wallet, at)),
    )
    const answers = await Promise.all(messages.map((signed, index) => submit(replica(index), signed)))
    const verdicts = await Promise.all(answers.map(({ token }) => replica(0).validate(token)))
    expect(verdicts).toMatchObject(Array(21).fill({ valid: true, userId: verdicts[0].userId }))
  })

  test('all see a logout, and a disabled user, at once', async () => {
    const wallet = newWallet()
    const [first, second] = [await signIn(replica(0), wallet, at), await signIn(replica(0), wallet, at)]
    const verdicts = (token: string) =>
      Promise.all(replicas.map(async (api) => (await api.validate(token)).valid))
    expect(await verdicts(first.token)).toEqual([true, true, true])

    await replica(1).logout(first.token)
    expect(await verdicts(first.token)).toEqual([false, false, false])
    expect(await verdicts(second.token)).toEqual([true, true, true])

    await runJson(['users', 'disable', wallet.address], { env })
    expect(await verdicts(second.token)).toEqual([false, false, false])
    expect(await signIn(replica(2), wallet, at)).toMatchObject({ errorCode: 'ACCOUNT_DISABLED' })
  })

  test('take up a rotated key by themselves, and honour both', async () => {
    const { token: early } = await signIn(replica(0), newWallet(), at)
    // What `keys rotate` stores, dated so that its announcement is over.
    const announcedAt = Date.now() - KEY_ANNOUNCEMENT_SECONDS * 1000
    const secrets = createSecrets(
      readFileSync(join(directory, '.siwegate', 'encryption-key.pem'), 'utf8').trim(),
    )
    const newId = await inDatabase(env, async (db) => {
      await db
        .updateTable('signing_keys')
        .set({ created_at: announcedAt - 1 })
        .execute()
      return addSigningKey(db, secrets, announcedAt, 'ES256', Date.now())
    })

    const signedByNewKey = async (api) => {
      const { token } = await signIn(api, newWallet(), at)
      return decodeProtectedHeader(token).kid === newId && token
    }
    for (const [index, api] of replicas.entries()) {
      const late = await waitFor(() => signedByNewKey(api))
      expect(await replica(index + 1).validate(late)).toMatchObject({ valid: true })
      expect(await api.validate(early)).toMatchObject({ valid: true })
    }
  })
})
