import { expect, test } from 'vitest'
import type { Api } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { signInUntilFailure } from '../support/load.js'
import { startPostgres } from '../support/postgres.js'
import { runProcess, spawnServer } from '../support/process.js'
import { newDatabase } from '../support/server.js'
import { startDatabaseProxy } from '../support/tcp-proxy.js'
import { waitFor } from '../support/wait.js'
import { newWallet, requestMessage, signedMessage, signIn, submit } from '../support/wallet.js'

const statusOf = async (api: Api, path: string) => (await fetch(api.url + path)).status

async function expectOutageThenRecovery(
  api: Api,
  breakDatabase: () => unknown,
  repairDatabase: () => unknown,
) {
  const { token } = await signIn(api)
  const open = await signedMessage(api, newWallet())
  await breakDatabase()

  const [ready, alive, jwks, validation, ...calls] = await Promise.all([
    statusOf(api, '/readyz'),
    statusOf(api, '/healthz'),
    statusOf(api, '/.well-known/jwks.json'),
    api.gql('{ validateToken { valid } }', {}, { token }),
    requestMessage(api, newWallet().address),
    submit(api, open),
    api.me(token),
    api.refresh(token),
    api.logout(token),
  ])
  expect({ ready, alive, jwks }).toEqual({ ready: 503, alive: 200, jwks: 200 })
  expect(validation).toMatchObject({ data: null, errors: [{ extensions: { code: 'SERVICE_UNAVAILABLE' } }] })
  expect(calls).toMatchObject(Array(5).fill({ errorCode: 'SERVICE_UNAVAILABLE' }))

  await repairDatabase()
  await waitFor(async () => (await statusOf(api, '/readyz')) === 200)
  expect(await api.validate(token)).toMatchObject({ valid: true })
  expect(await submit(api, open)).toMatchObject({ success: true })
}

async function serverBehindProxy() {
  const database = newDatabase('postgres')
  const proxy = await startDatabaseProxy(database.DATABASE_URL)
  return { proxy, server: await spawnServer({ env: { ...database, DATABASE_URL: proxy.url } }) }
}

test.concurrent('PostgreSQL crashes under load: an outage, then nobody is logged out', async () => {
  const postgres = await startPostgres()
  cleanUpLater(postgres.stop)
  const env = { DATABASE_URL: postgres.url }
  const server = await spawnServer({ env })
  const { answered, stopped } = signInUntilFailure(server)
  await waitFor(() => answered.length >= 30)

  async function crash() {
    await postgres.crash()
    await stopped
    expect(await runProcess(['serve'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^Cannot use the database: .*ECONNREFUSED.*Check DATABASE_URL/),
    })
  }
  await expectOutageThenRecovery(server, crash, postgres.start)
  const verdicts = await Promise.all(answered.map(({ token }) => server.validate(token)))
  expect(verdicts).toMatchObject(answered.map(({ address }) => ({ valid: true, web3Wallet: address })))
})

test.concurrent('PostgreSQL hangs: an outage, then nobody is logged out', async () => {
  const { proxy, server } = await serverBehindProxy()
  await expectOutageThenRecovery(server, proxy.hang, proxy.resume)
})

test.concurrent('SIGTERM ends the server while PostgreSQL hangs', async () => {
  const { proxy, server } = await serverBehindProxy()
  await Promise.all([signIn(server), signIn(server), statusOf(server, '/readyz')])
  proxy.hang()
  expect(await server.kill('SIGTERM')).toMatchObject({ status: 0, stderr: '' })
})
