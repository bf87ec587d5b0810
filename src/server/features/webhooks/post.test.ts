import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { describe, expect, test } from 'vitest'
import { listen } from '../../../../test/support/listen.js'
import { freePort } from '../../../../test/support/wait.js'
import { postWithFetch, postWithNode } from './post.js'

describe.each([
  ['fetch', postWithFetch(fetch)],
  ['node:http', postWithNode],
])('with %s', (_name, post) => {
  test('sends the headers, and the body with its length in bytes', async () => {
    const got = []
    const { origin } = await listen(async (request, response) => {
      got.push({ method: request.method, url: request.url, ...request.headers, body: await text(request) })
      response.writeHead(429, { 'retry-after': '7' }).end('Later')
    })
    const { reply } = post(`${origin}/hook?a=1`, { 'webhook-id': 'msg_1' }, '"zoë"')
    expect(await reply).toEqual({ status: 429, retryAfter: '7' })
    expect(got).toMatchObject([
      { method: 'POST', url: '/hook?a=1', 'webhook-id': 'msg_1', 'content-length': '6', body: '"zoë"' },
    ])
  })

  test('follows no redirect', async () => {
    const paths = []
    const { origin } = await listen((request, response) => {
      paths.push(request.url)
      response.writeHead(307, { location: '/elsewhere' }).end()
    })
    expect(await post(origin, {}, '{}').reply).toMatchObject({ status: 307 })
    expect(paths).toEqual(['/'])
  })

  test('hangs up on an endless answer', async () => {
    const { server, origin } = await listen((_request, response) => void response.write('and so on'))
    const closed = once(server, 'request').then(([, response]) => once(response, 'close'))
    expect(await post(origin, {}, '{}').reply).toMatchObject({ status: 200 })
    await closed
  })

  test('an abort ends a request that has no answer', async () => {
    const { server, origin } = await listen()
    const { reply, abort } = post(origin, {}, '{}')
    const [, response] = await once(server, 'request')
    abort()
    await Promise.all([expect(reply).rejects.toThrow(), once(response, 'close')])
  })

  test.each(['http', 'https'])('rejects when nobody listens for %s', async (scheme) => {
    const error = await post(`${scheme}://127.0.0.1:${await freePort()}`, {}, '{}').reply.catch(
      (thrown) => thrown,
    )
    expect(error.cause.code).toBe('ECONNREFUSED')
  })
})

test('node:http keeps its connection for the next event', async () => {
  const ports = new Set()
  const { origin } = await listen((request, response) => {
    ports.add(request.socket.remotePort)
    response.end('Thanks')
  })
  for (const _ of [1, 2, 3]) {
    await postWithNode(origin, {}, '{}').reply
    await new Promise(setImmediate)
  }
  expect(ports.size).toBe(1)
})

test('node:http takes a change of protocol as an answer', async () => {
  const { origin } = await listen((_request, response) => {
    response.writeHead(101, { connection: 'upgrade', upgrade: 'websocket' }).end()
  })
  expect(await postWithNode(origin, {}, '{}').reply).toEqual({ status: 101 })
})
