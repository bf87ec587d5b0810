import { unescape as percentDecode } from 'node:querystring'

/** `fetch` refuses a URL with a user or password, so they move into a header. */
export function withoutLogin(text: string): { href: string; login?: { authorization: string } } {
  const url = new URL(text)
  if (!url.username && !url.password) return { href: url.href }
  const pair = Buffer.from(percentDecode(`${url.username}:${url.password}`))
  url.username = ''
  url.password = ''
  return { href: url.href, login: { authorization: `Basic ${pair.toString('base64')}` } }
}
