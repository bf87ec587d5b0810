import { expect, test } from 'vitest'
import { runCli, runJson } from '../support/cli.js'
import { addressNumber, importCsv } from '../support/import.js'
import { pgbouncerPath, startPgBouncer } from '../support/pgbouncer.js'
import { DOMAIN, newDeployment, spawnServer } from '../support/process.js'
import { newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

const at = { domain: DOMAIN }

test.skipIf(!pgbouncerPath)('replicas and commands work through PgBouncer in transaction mode', async () => {
  const direct = newDeployment('postgres')
  const DATABASE_URL = await startPgBouncer(direct.DATABASE_URL)
  const env = { ...direct, DATABASE_URL }
  const replicas = await Promise.all([spawnServer({ env }), spawnServer({ env })])
  const replica = (index: number) => replicas[index % 2]
  expect(replicas.filter(({ output }) => output.stdout.includes('"event":"migration"'))).toHaveLength(1)

  const answers = await Promise.all(
    Array.from({ length: 40 }, (_, index) => signIn(replica(index), newWallet(), at)),
  )
  const verdicts = await Promise.all(answers.map(({ token }, index) => replica(index + 1).validate(token)))
  expect(verdicts).toMatchObject(Array(40).fill({ valid: true }))

  const signed = await signedMessage(replica(0), newWallet(), at)
  const raced = await Promise.all(Array.from({ length: 20 }, (_, index) => submit(replica(index), signed)))
  expect(raced.filter(({ token }) => token)).toHaveLength(1)
  await replica(0).logout(answers[0].token)
  expect(await replica(1).validate(answers[0].token)).toMatchObject({ valid: false })

  expect((await runJson(['doctor'], { env })).data.ok).toBe(true)
  expect((await runJson(['keys', 'rotate'], { env })).status).toBe(0)
  const { stdout: input } = await runCli(['users', 'export'], { env })
  const copy = { ...newDeployment('postgres'), DATABASE_URL }
  expect((await runJson(['users', 'import'], { env: copy, input })).data).toMatchObject({
    users: 41,
    sessions: 40,
    signingKeys: 2,
  })
  // Its temporary tables must not stay on a connection that the pooler hands on.
  for (const number of [1, 2])
    expect((await importCsv(env, ['wallet', addressNumber(number)])).data.users).toBe(1)
})
