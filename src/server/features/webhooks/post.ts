import { request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'

/** The status says it all, and a body could be endless. */
export interface Reply {
  status: number
  retryAfter?: string | null
}

/** Follows no redirect. A network error is the `cause` of the rejection, as it is with `fetch`. */
export type Post = (
  url: string,
  headers: Record<string, string>,
  body: string,
) => { reply: Promise<Reply>; abort(): void }

/** Inside an app, whose `fetch` may be its own or go through its proxy. */
export function postWithFetch(fetch: typeof globalThis.fetch): Post {
  return (url, headers, body) => {
    const ending = new AbortController()
    async function send(): Promise<Reply> {
      const response = await fetch(url, {
        method: 'POST',
        headers,
        body,
        redirect: 'manual',
        signal: ending.signal,
      })
      response.body?.cancel().catch(() => {})
      return { status: response.status, retryAfter: response.headers.get('retry-after') }
    }
    return { reply: send(), abort: () => ending.abort() }
  }
}

/** In a process of siwegate's own. It takes a fraction of the CPU time that `fetch` does. */
export const postWithNode: Post = (url, headers, body) => {
  const request = (url.startsWith('https:') ? httpsRequest : httpRequest)(url, { method: 'POST', headers })
  const reply = new Promise<Reply>((resolve, reject) => {
    // Unheard, a 101 would close the request with neither an answer nor an error.
    request.on('upgrade', ({ statusCode = 0 }, socket) => {
      resolve({ status: statusCode })
      socket.destroy()
    })
    request.on('error', (cause) => reject(new Error('the request failed', { cause })))
    request.on('response', (response) => {
      resolve({ status: response.statusCode ?? 0, retryAfter: response.headers['retry-after'] })
      response.resume()
      // The connection serves again if the whole answer has come at once.
      setImmediate(() => response.complete || request.destroy())
    })
  })
  request.end(body)
  return { reply, abort: () => void request.destroy() }
}
