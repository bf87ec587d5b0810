import type { ListedSession } from '../../server/core/sessions/list.js'
import { readUserDetails, type UserDetails } from '../../server/core/users/find-user.js'
import type { Db } from '../../server/platform/db/tables.js'
import type { Invocation } from '../command.js'
import { withExistingDatabase } from '../database.js'
import { columns, isoTime, printable } from '../format.js'
import { loadCommandSettings } from '../settings.js'
import { type PrintedUser, toPrintedUser } from './printed-user.js'
import { parseUserReference } from './reference.js'

interface PrintedDetails extends PrintedUser {
  sessions: (Omit<ListedSession, 'createdAt' | 'expiresAt'> & { createdAt: string; expiresAt: string })[]
  sessionCount: number
}

export async function showUser({ shell, output, ...given }: Invocation): Promise<void> {
  const reference = parseUserReference(given)
  const { database } = await loadCommandSettings(shell)
  const read = (db: Db): Promise<UserDetails> => readUserDetails(db, reference, Date.now())
  const user = await withExistingDatabase(database, read, { readOnly: true })
  const sessions = user.sessions.map((session) => ({
    ...session,
    createdAt: isoTime(session.createdAt),
    expiresAt: isoTime(session.expiresAt),
  }))
  const printed = { ...toPrintedUser(user), sessions, sessionCount: user.sessionCount }
  await output.result(printed, asText(printed))
}

function asText(user: PrintedDetails): string {
  const { id, createdAt, disabledAt, externalId, methods, sessions, sessionCount } = user
  const methodRows = methods.map(({ id, type, identifier, label, chains, onHold, createdAt }) => [
    id,
    type,
    identifier,
    onHold ? 'on hold' : `since ${createdAt}`,
    chains && !onHold ? describeChains(chains, externalId !== null) : (label ?? ''),
  ])
  const sessionRows = sessions.map(({ id, authMethod, createdAt, userAgent }) => [
    id,
    authMethod,
    `since ${createdAt}`,
    userAgent ?? '',
  ])
  const shown = sessionCount > sessions.length ? ` (the newest ${sessions.length} of ${sessionCount})` : ''
  const imported = externalId === null ? '' : `\nExternal id: ${printable(externalId)}`
  return [
    `User ${id}, created ${createdAt}, ${disabledAt ? `disabled ${disabledAt}` : 'enabled'}${imported}`,
    methods.length > 0
      ? `Methods:\n${columns(methodRows, '  ')}`
      : 'No methods. Nobody can sign in to this account.',
    sessions.length > 0 ? `Sessions${shown}:\n${columns(sessionRows, '  ')}` : 'No sessions.',
  ].join('\n\n')
}

/** An import does not say whether a wallet is a key or a contract. */
function describeChains(chains: number[], imported: boolean): string {
  if (chains.length === 0) return 'opens only to its key'
  const list = chains.join(', ')
  return imported
    ? `opens to its key, or to a contract on chain ${list}`
    : `contract, proven on chain ${list}`
}
