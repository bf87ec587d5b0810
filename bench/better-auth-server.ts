// Better Auth as its documentation sets it up, plus an index on the wallet address.
import { randomBytes } from 'node:crypto'
import { createServer } from 'node:http'
import { type BetterAuthOptions, betterAuth } from 'better-auth'
import { toNodeHandler } from 'better-auth/node'
import { siwe } from 'better-auth/plugins/siwe'
import pg from 'pg'
import { type Hex, verifyMessage } from 'viem'

const { DATABASE_URL, PORT, BETTER_AUTH_URL = '' } = process.env
const pool = new pg.Pool({ connectionString: DATABASE_URL })

const options = {
  database: pool,
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
  plugins: [
    siwe({
      domain: new URL(BETTER_AUTH_URL).host,
      getNonce: async () => randomBytes(16).toString('hex'),
      verifyMessage: ({ address, message, signature }) =>
        verifyMessage({ address: address as Hex, message, signature: signature as Hex }),
    }),
  ],
} satisfies BetterAuthOptions

if (process.argv.includes('--migrate')) {
  const { getMigrations } = await import('better-auth/db/migration')
  await (await getMigrations(options)).runMigrations()
  await pool.query('create index if not exists wallet_by_address on "walletAddress" (address)')
}
createServer({ keepAliveTimeout: 65_000 }, toNodeHandler(betterAuth(options))).listen(
  Number(PORT),
  '127.0.0.1',
)
