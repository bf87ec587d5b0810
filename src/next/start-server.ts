import { sep } from 'node:path'
import { type AuthServer, type AuthServerOptions, openAuthServer } from '../server/create-auth-server.js'
import { loadSettings } from '../server/load-settings.js'
import { SetupError } from '../server/platform/config/setup-error.js'
import { basePathOf } from '../server/platform/http/base-path.js'

const USUAL_PATH = '/api/auth'

export async function startServer(options: AuthServerOptions): Promise<AuthServer> {
  const settings = await loadSettings(options, true, defaultSettings())
  const { baseUrl, database } = settings
  if (!basePathOf(baseUrl) && options.basePath === undefined) {
    throw new SetupError(
      `BASE_URL must end with the path of siwegate's route, such as ${baseUrl}${USUAL_PATH}. For a route at the root, pass basePath: '/'.`,
    )
  }
  if (database.dialect === 'sqlite' && database.file.includes(`${sep}.next${sep}`)) {
    throw new SetupError(
      `The next build would delete ${database.file}, and every account with it. Set DATABASE_URL to PostgreSQL, or to sqlite:<an absolute path> outside .next.`,
    )
  }
  return openAuthServer(settings, options)
}

function defaultSettings(): Record<string, string | undefined> {
  // A page on the server can only know a visitor by a cookie.
  const always = { SESSION_COOKIE: 'on', NODE_ENV: process.env.NODE_ENV }
  if (process.env.NODE_ENV !== 'development') return always
  // `next dev` sets PORT, and fills in X-Forwarded-For unless the visitor has.
  return {
    ...always,
    BASE_URL: `http://localhost:${process.env.PORT ?? 3000}${USUAL_PATH}`,
    TRUST_PROXY: '1',
  }
}
