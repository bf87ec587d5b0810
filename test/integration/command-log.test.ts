import { hostname } from 'node:os'
import { expect, test } from 'vitest'
import { runCli } from '../support/cli.js'
import { importCsv } from '../support/import.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { databases, startServer } from '../support/server.js'
import { waitFor } from '../support/wait.js'
import { newWallet, signIn } from '../support/wallet.js'

test.each(databases)("each command's change is in one server's log with who made it, on %s", async (kind) => {
  const env = newDeployment(kind)
  const replicas = [await startServer({ settings: env }), await startServer({ settings: env })]
  await signIn(replicas[0], newWallet(), { domain: DOMAIN })
  const changes = () => replicas.flatMap(({ logs }) => logs.filter(({ event }) => event === 'admin_change'))
  const run = (command: string) => runCli(command.split(' '), { env: { ...env, SUDO_USER: 'ada' } })

  for (const command of ['users disable 1', 'users show 1', 'users disable 99', 'keys rotate'])
    await run(command)
  await waitFor(async () => {
    await Promise.all(replicas.map((replica) => signIn(replica, newWallet(), { domain: DOMAIN })))
    return changes().length >= 2
  })
  const by = { by: 'command line', operator: `ada@${hostname()}`, at: expect.stringMatching(/^20.*Z$/) }
  expect(changes().sort((a, b) => a.at.localeCompare(b.at))).toMatchObject([
    { operation: 'users disable', userId: 1, sessionsEnded: 1, ...by },
    { operation: 'keys rotate', keyId: expect.any(String), ...by },
  ])

  for (const replica of replicas) await replica.stop()
  await run('users delete 1')
  for (const flags of [['--dry-run'], []]) await importCsv(env, ['email', 'ada@example.com', ''], ...flags)
  const { logs } = await startServer({ settings: env })
  await waitFor(() => logs.some(({ operation }) => operation === 'users import'))
  expect(logs.filter(({ event }) => event === 'admin_change')).toMatchObject([
    { operation: 'users delete', userId: 1 },
    { operation: 'users import', users: 1 },
  ])
})
