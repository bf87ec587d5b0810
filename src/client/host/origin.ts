import type { Host } from './host.js'

const ORIGIN = /^([a-z][a-z\d+.-]*):\/\/([\w.-]+|\[[\da-f:]+\])(:\d+)?\/?$/
const DEFAULT_PORTS: Record<string, string> = { http: ':80', https: ':443' }

/** The address of an app that has no page, as a browser would spell it. Not by `URL`, which React Native has only in part. */
export function addressOf(given: string): ReturnType<Host['page']> {
  const [, scheme = '', hostname, port = ''] = ORIGIN.exec(String(given).toLowerCase()) ?? []
  if (!hostname)
    throw new TypeError(`origin must be like "https://app.example.com", not ${JSON.stringify(given)}.`)
  const host = port === DEFAULT_PORTS[scheme] ? hostname : hostname + port
  const origin = `${scheme}://${host}`
  return { host, hostname, origin, href: `${origin}/`, hash: '' }
}
