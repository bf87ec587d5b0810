import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { cleanUpLater } from './clean-up.js'

/** A loopback proxy to the PostgreSQL at `url` that can hang, as when a network drops every packet. */
export async function startDatabaseProxy(url: string) {
  const target = new URL(url)
  const sockets = new Set<Socket>()
  let hung = false
  let heldBytes = 0
  const held: (() => void)[] = []
  const pass = (step: () => void) => (hung ? held.push(step) : step())

  function relay(from: Socket, to: Socket) {
    sockets.add(from)
    from.on('error', () => {})
    from.on('data', (chunk) => {
      if (hung) heldBytes += chunk.length
      pass(() => to.write(chunk))
    })
    from.on('end', () => pass(() => to.end()))
    from.on('close', () => pass(() => to.end()))
  }

  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const upstream = connect({
      port: Number(target.port),
      host: '127.0.0.1',
      allowHalfOpen: true,
      noDelay: true,
    })
    relay(client, upstream)
    relay(upstream, client)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  cleanUpLater(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })

  return {
    url: url.replace(`:${target.port}`, `:${(server.address() as AddressInfo).port}`),
    heldBytes: () => heldBytes,
    hang() {
      hung = true
    },
    /** Those that are open now go silent for good. New ones work. */
    forgetConnections() {
      for (const socket of sockets) socket.removeAllListeners('data')
    },
    resume() {
      hung = false
      for (const step of held.splice(0)) step()
    },
  }
}
