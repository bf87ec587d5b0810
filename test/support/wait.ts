import { randomInt } from 'node:crypto'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

/**
 * A port that stays free until the caller listens on it. It is below those that the system hands out for port 0 and
 * for outgoing connections. The UDP port of the same number, held until this process ends, keeps other callers off it.
 */
export async function freePort(): Promise<number> {
  const port = randomInt(20_000, 32_768)
  const claim = createSocket('udp4').unref()
  try {
    await once(claim.bind(port, '127.0.0.1'), 'listening')
    const probe = createServer().listen(port, '127.0.0.1')
    await once(probe, 'listening')
    await once(probe.close(), 'close')
    return port
  } catch (error) {
    claim.close()
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error
    return freePort()
  }
}

/** Calls `check` until it gives something truthy without throwing. */
export async function waitFor<T>(check: () => T | Promise<T>, timeoutMs = 30_000) {
  const deadline = Date.now() + timeoutMs
  let cause: unknown
  while (Date.now() < deadline) {
    try {
      const result = await check()
      if (result) return result
    } catch (error) {
      cause = error
    }
    await sleep(25)
  }
  throw new Error(`Gave up waiting for ${check}`, { cause })
}
