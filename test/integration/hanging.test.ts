import { once } from 'node:events'
import { type AddressInfo, createServer } from 'node:net'
import { expect, test } from 'vitest'
import { cleanUpLater } from '../support/clean-up.js'
import { sendCode } from '../support/email.js'
import { spawnServer } from '../support/process.js'
import { startServer } from '../support/server.js'
import { newWallet, signedMessage, signIn, submit } from '../support/wallet.js'

test('a hook that never answers is an outage, and costs neither the message nor the session', async () => {
  let hanging: string | undefined
  const answer = (name: string, value) => () => (hanging === name ? new Promise(() => {}) : value)
  const hooks = {
    authorize: answer('authorize', { allow: true }),
    claims: answer('claims', {}),
    timeoutMs: 50,
  }
  const server = await startServer({ hooks })
  const { token } = await signIn(server)
  const signed = await signedMessage(server, newWallet())

  hanging = 'authorize'
  expect(await submit(server, signed)).toMatchObject({ errorCode: 'SERVICE_UNAVAILABLE' })
  for (hanging of ['authorize', 'claims']) {
    expect(await server.refresh(token)).toMatchObject({ errorCode: 'SERVICE_UNAVAILABLE' })
    expect(server.logs).toContainEqual(
      expect.objectContaining({ reason: `hooks.${hanging} did not answer in 50 ms` }),
    )
  }
  hanging = undefined
  expect(await submit(server, signed)).toMatchObject({ success: true })
  expect(await server.refresh(token)).toMatchObject({ success: true })
})

test.each([0, Number.NaN, Number.POSITIVE_INFINITY])(
  'hooks.timeoutMs of %d is refused',
  async (timeoutMs) => {
    await expect(startServer({ hooks: { timeoutMs } })).rejects.toThrow('hooks.timeoutMs must be')
  },
)

test("serve exits at the drain's deadline, while a mail server never finishes its answer", async () => {
  const smtp = createServer((socket) => {
    socket.on('error', () => {}).write('220 slow\r\n')
    const drip = setInterval(() => socket.write('250-wait\r\n'), 1000)
    socket.on('close', () => clearInterval(drip)).resume()
  })
  await once(smtp.listen(0, '127.0.0.1'), 'listening')
  cleanUpLater(() => smtp.close())
  const SMTP_URL = `smtp://127.0.0.1:${(smtp.address() as AddressInfo).port}`
  const server = await spawnServer({ env: { SMTP_URL, MAIL_FROM: 'login@example.com' } })

  const cutOff = expect(sendCode(server, 'ada@example.com')).rejects.toThrow('fetch failed')
  await once(smtp, 'connection')
  expect(await server.kill('SIGTERM')).toMatchObject({ status: 0, stderr: '' })
  await cutOff
})
