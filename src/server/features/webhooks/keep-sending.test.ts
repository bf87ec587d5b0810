import { expect, onTestFinished, test, vi } from 'vitest'
import { startServer } from '../../../../test/support/server.js'
import { registerListener } from '../../core/deliveries/listeners.js'
import { createOutbox } from '../../core/deliveries/outbox.js'
import { createLogger } from '../../platform/observability/logger.js'
import { functionListener } from './function-listener.js'
import { keepSending } from './keep-sending.js'

test('a sender that never rests lets go of those who wait for it', async () => {
  const server = await startServer()
  await server.stop()
  await server.db(async (db) => {
    const [outbox, hang] = [createOutbox(Date.now), vi.fn(() => new Promise(() => {}))]
    const listener = functionListener(hang)
    await registerListener(db, listener.name, 1000)
    const backlog = Array.from({ length: 64 }, (_, index) => ({ type: 'user.deleted', userId: index + 1 }))
    await outbox.write(db, backlog)

    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
    onTestFinished(() => void vi.useRealTimers())
    const parts = { db, outbox, logger: createLogger('silent'), activity: () => 0 }
    const sending = keepSending(parts, { eventBacklog: 1000 }, listener)
    const letGo = vi.fn()
    void sending.catchUp(true).then(letGo)
    await vi.advanceTimersByTimeAsync(19_000)
    expect([hang.mock.calls.length, letGo.mock.calls.length]).toEqual([32, 0])
    await vi.advanceTimersByTimeAsync(1000)
    expect(letGo).toHaveBeenCalled()
    await Promise.all([sending.stop(), vi.advanceTimersByTimeAsync(3000)])
  })
})
