import { randomBytes } from 'node:crypto'
import { sql } from 'kysely'
import { commitSignIns, type SignInRequest } from '../src/server/core/accounts/commit-sign-ins.js'
import { nonceRow } from '../src/server/core/nonces/nonces.js'
import { openCore } from '../src/server/core/open-core.js'
import { loadSettings } from '../src/server/load-settings.js'
import { WALLET_CLAIMS } from '../src/server/methods/index.js'
import { withDatabase } from '../src/server/platform/db/open.js'
import type { Db } from '../src/server/platform/db/tables.js'
import { randomNonce } from '../src/server/platform/secrets/random.js'
import type { Credential } from './contender.js'
import { siwegateSettings } from './siwegate.js'

const ROWS_PER_STATEMENT = 1000
const SAMPLED_SESSIONS = 10_000

export interface Seeded {
  /** Tokens for sessions spread evenly over the stored ones. */
  sessions: Credential[]
  /** Removes the users that a round has added. */
  reset(): Promise<void>
}

/** Stores `users` users, each with a wallet and a session, through the server's own sign-in transaction. */
export async function seed(
  directory: string,
  database: Record<string, string>,
  users: number,
): Promise<Seeded> {
  const settings = await loadSettings({
    directory,
    env: { ...siwegateSettings(database), LOG_LEVEL: 'silent' },
  })
  const { db, issuer, outbox, naming } = await openCore(settings, {}, WALLET_CLAIMS)
  const sessions: Credential[] = []
  for (let stored = 0; stored < users; stored += ROWS_PER_STATEMENT) {
    const requests = Array.from({ length: ROWS_PER_STATEMENT }, newRequest)
    const now = Date.now()
    const outcomes = await db.transaction().execute(async (tx) => {
      const nonces = requests.map(({ nonceId: id }) =>
        nonceRow({ id, kind: 'siwe', purpose: 'SIGN_IN', expires_at: now + 1 }),
      )
      await tx.insertInto('nonces').values(nonces).execute()
      return commitSignIns(tx, requests, { settings, outbox, naming }, now)
    })
    for (const outcome of outcomes.filter((_, index) => index % (users / SAMPLED_SESSIONS) === 0)) {
      if (outcome instanceof Error) throw outcome
      const { session } = outcome
      sessions.push({ secret: (await issuer.issue(session, now)).token, userId: session.userId })
    }
  }
  await db.destroy()
  if (settings.database.dialect === 'postgres') await withDatabase(settings.database, settle)

  const reset = async (db: Db): Promise<void> =>
    void (await db.deleteFrom('users').where('id', '>', users).execute())
  // Shuffled, so that neighbouring checks do not read neighbouring rows.
  const shuffled = sessions.toSorted((a, b) => a.secret.slice(-20).localeCompare(b.secret.slice(-20)))
  return { sessions: shuffled, reset: () => withDatabase(settings.database, reset) }
}

/** Once, as autovacuum would have done while the table grew. After that it is left to autovacuum. */
async function settle(db: Db): Promise<void> {
  await sql`vacuum analyze`.execute(db)
  await sql`checkpoint`.execute(db)
}

function newRequest(): SignInRequest {
  const identifier = `0x${randomBytes(20).toString('hex')}`
  return {
    identity: { type: 'WEB3_WALLET', identifier, wallet: { namespace: 'eip155', chainId: 1 } },
    nonceId: randomNonce(),
    alreadyUsed() {
      throw new Error('A seeded nonce was not live')
    },
  }
}
