import { headers } from 'next/headers.js'
import { after, connection } from 'next/server.js'
import type { FoundSession } from '../server/api/auth-session.js'
import type { AuthServerOptions } from '../server/create-auth-server.js'
import { errorResponse } from '../server/platform/http/messages.js'
import { AuthError } from '../shared/errors.js'
import { shareServer } from './shared-server.js'

type Handler = (request: Request) => Promise<Response>

export interface NextAuth {
  /** For `app/api/auth/[[...path]]/route.ts`. */
  handlers: { GET: Handler; POST: Handler; OPTIONS: Handler }
  /** Who sent this request: null for a visitor. For pages, route handlers and server actions. An outage throws. */
  getSession(): Promise<FoundSession | null>
}

/** Starts nothing until the first request, so `next build` needs no database and no secret. */
export function createNextAuth(options: AuthServerOptions = {}): NextAuth {
  const getServer = shareServer(options)

  async function handle(request: Request): Promise<Response> {
    await connection()
    return getServer().then((server) => server.fetch(request, { waitUntil: after }), refuseUnstarted)
  }

  return {
    handlers: { GET: handle, POST: handle, OPTIONS: handle },
    async getSession() {
      // Ends a prerender here, before anything starts or reads the clock.
      await connection()
      const server = await getServer().catch((error) => Promise.reject(notStarted(error)))
      return server.getSession(await headers(), { waitUntil: after })
    },
  }
}

/** The cause can name the database, so only a developer is told it. */
function notStarted(cause: Error): AuthError {
  const told = process.env.NODE_ENV === 'development' ? cause.message : "The server's log says why."
  return new AuthError('SERVICE_UNAVAILABLE', `siwegate could not start. ${told}`, { cause })
}

function refuseUnstarted(cause: Error): Response {
  const { body, ...init } = errorResponse(503, notStarted(cause), { 'cache-control': 'no-store' })
  return new Response(body, init)
}
