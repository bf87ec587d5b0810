import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { cleanUpLater } from './clean-up.js'

/** An HTTP server on a free loopback port. It stops with the test file. */
export async function listen(handler?: RequestListener) {
  const server = createServer(handler).listen(0, '127.0.0.1')
  await once(server, 'listening')
  cleanUpLater(() => server.close().closeAllConnections())
  return { server, origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}` }
}
