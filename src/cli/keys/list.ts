import { chooseSigningKey, scheduleOf } from '../../server/core/keys/schedule.js'
import { readSigningKeys } from '../../server/core/keys/stored-keys.js'
import type { Invocation } from '../command.js'
import { withExistingDatabase } from '../database.js'
import { columns, isoTime } from '../format.js'
import { loadCommandSettings } from '../settings.js'

export async function listKeys({ shell, output }: Invocation): Promise<void> {
  const { database, jwtAlgorithm: algorithm } = await loadCommandSettings(shell)
  const rows = await withExistingDatabase(database, readSigningKeys, { readOnly: true })
  if (algorithm === 'HS256') {
    const text =
      'Under JWT_ALGORITHM=HS256 tokens are signed with SESSION_ENCRYPTION_KEY, not with stored keys.'
    return output.result({ algorithm, keys: [] }, text)
  }

  const timed = rows.map((row) => ({ ...row, ...scheduleOf(row) }))
  const signing = timed.indexOf(chooseSigningKey(timed, algorithm, Date.now()) as (typeof timed)[number])
  const keys = timed.map((key, index) => ({
    id: key.id,
    state: index === signing ? 'signing' : index < signing ? 'announced' : 'retired',
    createdAt: isoTime(key.created_at),
    algorithm: key.algorithm,
    signsFrom: isoTime(key.signsFrom),
  }))
  const table = [
    ['ID', 'STATE', 'CREATED', 'ALGORITHM', 'SIGNS FROM'],
    ...keys.map((key) => Object.values(key)),
  ]
  await output.result(
    { algorithm, keys },
    keys.length > 0 ? columns(table) : 'There are no signing keys yet. The first start makes one.',
  )
}
