import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { connect } from 'node:net'
import { beforeAll, describe, expect, test } from 'vitest'
import { spawnServer } from '../support/process.js'
import { startServer, type TestServer } from '../support/server.js'

const ALLOWED = 'https://app.example'
const PRODUCTION = {
  NODE_ENV: 'production',
  SESSION_ENCRYPTION_KEY: 'k'.repeat(32),
  BASE_URL: ALLOWED,
  WEB3_ALLOWED_SIWE_ORIGINS: ALLOWED,
}

let server: TestServer
beforeAll(async () => {
  server = await startServer({ settings: { WEB3_ALLOWED_SIWE_ORIGINS: ALLOWED } })
})

const post = (body: BodyInit, headers = {}) =>
  fetch(`${server.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
    duplex: 'half',
  })
const padded = (bytes: number) => '{"query":"{__typename}"}'.padEnd(bytes)

async function refusal(pending: Promise<Response>) {
  const response = await pending
  return [response.status, (await response.json()).errors[0].extensions.code]
}

/** Sends these bytes and gives what comes back before the server hangs up. */
async function sendRaw(port: number | string, bytes: string) {
  const socket = connect(Number(port), '127.0.0.1').setEncoding('utf8')
  let answer = ''
  socket.on('data', (text) => (answer += text)).write(bytes)
  await once(socket, 'close')
  return answer
}

test('health routes answer, and an unknown path is NOT_FOUND', async () => {
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200)
  expect((await fetch(`${server.url}/readyz`, { method: 'HEAD' })).status).toBe(200)
  expect(await refusal(fetch(`${server.url}/nothing`))).toEqual([404, 'NOT_FOUND'])
})

test('a body may have 128 KiB, whether or not its length is declared', async () => {
  expect((await post(padded(128 * 1024))).status).toBe(200)
  expect(await refusal(post(padded(128 * 1024 + 1)))).toEqual([413, 'INVALID_INPUT'])
  expect(await refusal(post(new Blob([padded(128 * 1024 + 1)]).stream()))).toEqual([413, 'INVALID_INPUT'])
})

test('a refused request is logged, and a quoted charset is not one', async () => {
  await post('[]', { 'x-request-id': 'batch' })
  await post('{"query":"{"}', { 'x-request-id': 'syntax' })
  for (const requestId of ['batch', 'syntax']) {
    expect(server.logs).toContainEqual(
      expect.objectContaining({ event: 'refusal', code: 'INVALID_INPUT', requestId }),
    )
  }
  expect((await post(padded(0), { 'content-type': 'application/json; charset="UTF-8"' })).status).toBe(200)
})

test('a client that is still sending megabytes gets to read its 413', async () => {
  for (let round = 0; round < 5; round++)
    expect(await refusal(post(padded(5_000_000)))).toEqual([413, 'INVALID_INPUT'])
})

test('refuses batches, broken JSON, form posts and mutations over GET', async () => {
  expect(await refusal(post(`[${padded(0)}]`))).toEqual([400, 'INVALID_INPUT'])
  expect(await refusal(post('{"query":'))).toEqual([400, 'INVALID_INPUT'])
  expect(await refusal(post(padded(0), { 'content-type': 'text/plain' }))).toEqual([415, 'INVALID_INPUT'])
  expect(await refusal(fetch(`${server.url}/graphql?query=mutation{generateSiweNonce{nonce}}`))).toEqual([
    405,
    'INVALID_INPUT',
  ])
  expect(await server.db((db) => db.selectFrom('nonces').selectAll().execute())).toEqual([])
})

test('slow headers and a slow body are cut off', async () => {
  const { env } = await spawnServer()
  const head = 'POST /graphql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n'
  const answers = await Promise.all([
    sendRaw(env.PORT, head),
    sendRaw(env.PORT, `${head}Content-Length: 50\r\n\r\n{`),
  ])
  expect(answers).toEqual([
    expect.stringMatching(/^HTTP\/1.1 408/),
    expect.stringMatching(/^HTTP\/1.1 408.*INVALID_INPUT/s),
  ])
})

test('CORS lets in the allowed origins only, and answers are not stored', async () => {
  const preflight = (origin: string) =>
    fetch(`${server.url}/graphql`, {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-headers': 'authorization' },
    })
  expect(Object.fromEntries((await preflight(ALLOWED)).headers)).toMatchObject({
    'access-control-allow-origin': ALLOWED,
    'access-control-allow-headers': 'authorization',
  })
  expect(Object.fromEntries((await post(padded(0), { origin: ALLOWED })).headers)).toMatchObject({
    'access-control-allow-origin': ALLOWED,
    'cache-control': 'no-store',
    vary: 'Origin',
  })
  for (const origin of ['https://evil.example', `${ALLOWED}.evil.example`, 'null']) {
    expect(await refusal(preflight(origin))).toEqual([403, 'DOMAIN_NOT_ALLOWED'])
    expect((await post(padded(0), { origin })).headers.has('access-control-allow-origin')).toBe(false)
  }
})

describe('the page', () => {
  const assets = () => readdirSync(new URL('../../dist/app/assets', import.meta.url))

  test('has a CSP that names no other host', async () => {
    const policy = (await fetch(server.url)).headers.get('content-security-policy')
    expect(policy).toContain("default-src 'none'; script-src 'self';")
    expect(policy).toContain("frame-ancestors 'none'")
    expect(policy).not.toContain('://')
  })

  test('has its files served compressed or plain, and no others', async () => {
    const url = `${server.url}/assets/${assets().find((name) => name.endsWith('.css'))}`
    const [compressed, plain] = [
      await fetch(url),
      await fetch(url, { headers: { 'accept-encoding': 'identity' } }),
    ]
    expect([compressed, plain].map(({ headers }) => headers.get('content-encoding'))).toEqual(['gzip', null])
    expect(await compressed.text()).toBe(await plain.text())
    const encodingFor = async (accepted: string) =>
      (await fetch(url, { headers: { 'accept-encoding': accepted } })).headers.get('content-encoding')
    for (const refusal of ['gzip;q=0', 'gzip; q=0 , br', 'br, gzip;Q=0.000'])
      expect(await encodingFor(refusal), refusal).toBeNull()
    expect(await encodingFor('br, gzip;q=0.5')).toBe('gzip')
    for (const path of ['../index.html', '..%2findex.html', '../../../package.json']) {
      expect(await sendRaw(server.port, `GET /assets/${path} HTTP/1.0\r\n\r\n`)).toMatch(/^HTTP\/1.1 404/)
    }
  })

  test('has no throw-away wallet in production', async () => {
    const production = await startServer({ settings: PRODUCTION })
    const chunk = assets().find((name) => name.startsWith('dev-wallet'))
    const offers = async ({ url }: TestServer) => [
      (await (await fetch(url)).text()).includes('siwegate-development'),
      (await fetch(`${url}/assets/${chunk}`)).status,
    ]
    expect(await offers(server)).toEqual([true, 200])
    expect(await offers(production)).toEqual([false, 404])
  })
})
