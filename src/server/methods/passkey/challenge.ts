import { generateAuthenticationOptions, generateRegistrationOptions } from '@simplewebauthn/server'
import { listMethods, requireRoom } from '../../core/accounts/methods.js'
import { nameAccount } from '../../core/accounts/name-account.js'
import type { Intent } from '../../core/nonces/intent.js'
import type { Uses } from '../../core/parts.js'
import { sessionEnded } from '../../core/sessions/session.js'
import { ALGORITHMS } from './cose-key.js'

export const PASSKEY_NONCE = 'passkey'

export type PasskeyParts = Uses<'settings' | 'clock' | 'db' | 'secrets' | 'nonces'> & { rpId: string }

/** The options for the browser. Their challenge is the nonce's id. */
export async function createPasskeyChallenge(
  parts: PasskeyParts,
  intent: Intent,
): Promise<{ options: string }> {
  const { settings, clock, nonces, rpId: rpID } = parts
  const timeout = settings.nonceTtlSeconds * 1000
  const options =
    intent.user_id === null
      ? await generateAuthenticationOptions({ rpID, timeout, userVerification: 'required' })
      : await creationOptions(parts, intent.user_id, timeout)
  await nonces.save({
    id: options.challenge,
    kind: PASSKEY_NONCE,
    ...intent,
    payload: 'user' in options ? options.user.id : null,
    expires_at: clock() + timeout,
  })
  return { options: JSON.stringify(options) }
}

async function creationOptions(
  { settings, db, secrets, rpId }: PasskeyParts,
  userId: number,
  timeout: number,
): ReturnType<typeof generateRegistrationOptions> {
  // Before the browser is asked, or it would keep a passkey that opens nothing.
  await requireRoom(db, userId)
  const user = await db.selectFrom('users').select('created_at').where('id', '=', userId).executeTakeFirst()
  if (!user) throw sessionEnded()
  const methods = await listMethods(db, userId)
  const name = nameAccount(methods) ?? `${settings.appName} ${userId}`
  // A new passkey replaces any with the same handle. So no two accounts may share one, not even user 1 of a test
  // server on the same domain, or whoever gets this id after a backup is restored.
  const handle = secrets.hash('passkey-user', `${userId} ${user.created_at}`)
  return generateRegistrationOptions({
    rpID: rpId,
    rpName: settings.appName,
    userID: Buffer.from(handle, 'base64url'),
    userName: name,
    userDisplayName: name,
    timeout,
    supportedAlgorithmIDs: ALGORITHMS,
    authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
    excludeCredentials: methods
      .filter(({ type }) => type === 'PASSKEY')
      .map(({ identifier: id }) => ({ id })),
  })
}
