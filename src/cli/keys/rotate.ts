import { addNextKey, type Rotation, replaceAllKeys } from '../../server/core/keys/rotate.js'
import { KEY_ANNOUNCEMENT_SECONDS } from '../../server/core/keys/schedule.js'
import type { Settings } from '../../server/platform/config/settings.js'
import { SetupError } from '../../server/platform/config/setup-error.js'
import type { Change, Invocation } from '../command.js'
import { withExistingDatabase } from '../database.js'
import { CommandError } from '../failure.js'
import { counted, isoTime } from '../format.js'
import { loadCommandSettings } from '../settings.js'
import { wholeNumber } from '../whole-number.js'

const MAX_WAIT_SECONDS = 30 * 86_400

export async function rotateKeys({ options, shell, output }: Invocation): Promise<Change> {
  const wait = wholeNumber(options, 'after', 0, MAX_WAIT_SECONDS)
  if (wait !== undefined && options['revoke-old']) {
    throw new CommandError(
      'USAGE',
      '--after does not go with --revoke-old, whose new key has to sign at once.',
    )
  }
  const settings = await loadCommandSettings(shell)
  if (settings.jwtAlgorithm === 'HS256' && !options['revoke-old']) {
    throw new SetupError(
      'Under JWT_ALGORITHM=HS256 tokens are signed with SESSION_ENCRYPTION_KEY itself, so there is no stored key to rotate. Set a new SESSION_ENCRYPTION_KEY, put the old one in SESSION_ENCRYPTION_KEY_PREVIOUS and restart; remove that once TOKEN_TTL_SECONDS have passed. If the old one is leaked or lost, leave it out and run `siwegate keys rotate --revoke-old` before the restart.',
    )
  }
  const rotate = options['revoke-old'] ? replaceAllKeys : addNextKey
  const now = Date.now()
  const rotation = await withExistingDatabase(settings.database, (db) =>
    rotate(db, settings, now, wait ?? KEY_ANNOUNCEMENT_SECONDS),
  )
  const { id, signsFrom, keysRevoked, sessionsEnded } = rotation
  const lines = options['revoke-old']
    ? describeReplacement(rotation, settings)
    : describeAddition(rotation, now)
  await output.result({ id, signsFrom: isoTime(signsFrom), keysRevoked, sessionsEnded }, lines.join('\n'))
  return { keyId: id, keysRevoked, sessionsEnded }
}

function describeAddition({ id, signsFrom }: Rotation, now: number): string[] {
  const waitSeconds = (signsFrom - now) / 1000
  return [
    `Added signing key ${id}.`,
    `It is published now and signs ${waitSeconds > 0 ? `in ${waitSeconds} seconds` : 'at once'}, with no restart.`,
    'Tokens already issued stay valid.',
  ]
}

function describeReplacement(rotation: Rotation, { jwtAlgorithm }: Settings): string[] {
  const { id, keysRevoked, sessionsEnded, encryptionKeyChanged } = rotation
  const lines = [
    `Deleted ${counted(keysRevoked, 'signing key')} and ended ${counted(sessionsEnded, 'session')}. Accounts are kept, and everyone signs in again.`,
    jwtAlgorithm === 'HS256'
      ? 'Under HS256, whoever holds SESSION_ENCRYPTION_KEY can sign tokens. Every service that checks them needs the new value.'
      : `The new key ${id} signs at once. Services that cache the JWKS accept old tokens until they fetch it again.`,
  ]
  if (encryptionKeyChanged) {
    lines.push('The database now belongs to this SESSION_ENCRYPTION_KEY: restart every replica with it.')
  }
  return lines
}
