interface Cookie {
  name: string
  value: string
  domain: string
  path: string
  /** In seconds since 1970. */
  expires: number
  httpOnly: boolean
  secure: boolean
  sameSite: 'Lax'
}

/** Playwright's form of a browser's cookies and localStorage. */
export interface StorageState {
  cookies: Cookie[]
  origins: { origin: string; localStorage: { name: string; value: string }[] }[]
}

/** One of the server's own Set-Cookie headers, as a browser would keep it from `baseUrl`. */
export function readSetCookie(line: string, baseUrl: string): Cookie {
  const [[name = '', value = ''] = [], ...rest] = line.split('; ').map((pair) => pair.split('='))
  const attributes = new Map(rest.map(([attribute, setting]) => [attribute, setting]))
  return {
    name,
    value,
    domain: attributes.has('Domain') ? `.${attributes.get('Domain')}` : new URL(baseUrl).hostname,
    path: '/',
    expires: Math.floor(Date.now() / 1000) + Number(attributes.get('Max-Age')),
    httpOnly: attributes.has('HttpOnly'),
    secure: attributes.has('Secure'),
    sameSite: 'Lax',
  }
}
