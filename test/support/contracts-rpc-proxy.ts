import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'

export type Fault = (
  response: ServerResponse,
  forward: () => Promise<void>,
  asked: { method: string; params: Record<string, string>[] },
) => unknown

export const answerWith =
  (body: object | string, status = 200): Fault =>
  (response) =>
    response
      .writeHead(status)
      .end(typeof body === 'string' ? body : JSON.stringify({ jsonrpc: '2.0', id: 1, ...body }))

export const rateLimited =
  (retryAfterSeconds: number): Fault =>
  (response) =>
    response.writeHead(429, { 'retry-after': String(retryAfterSeconds) }).end('Too Many Requests')

export const hang: Fault = () => {}
export const dropConnection: Fault = (response) => response.destroy()

/** An RPC in front of a real node, which records what it is asked and fails while `fault` is set. */
export async function startRpcProxy(nodeUrl: string) {
  const server = createServer(async (request, response) => {
    const body = await text(request)
    const { method, params } = JSON.parse(body || '{}')
    proxy.requests.push({ method, params, request })
    async function forward() {
      try {
        const answer = await fetch(proxy.nodeUrl, {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body,
        })
        response.end(await answer.text())
      } catch {
        response.destroy()
      }
    }
    const spared = proxy.faultOnly !== undefined && proxy.faultOnly !== method
    await (proxy.fault && !spared ? proxy.fault(response, forward, { method, params }) : forward())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  const proxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    nodeUrl,
    requests: [] as { method: string; params: Record<string, string>[]; request: IncomingMessage }[],
    fault: undefined as Fault | undefined,
    /** Limits the fault to one method. */
    faultOnly: undefined as string | undefined,
    reset() {
      Object.assign(proxy, { nodeUrl, requests: [], fault: undefined, faultOnly: undefined })
    },
    async stop() {
      server.closeAllConnections()
      await new Promise((resolve) => server.close(resolve))
    },
  }
  return proxy
}

export type RpcProxy = Awaited<ReturnType<typeof startRpcProxy>>
