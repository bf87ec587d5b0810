import { type RegistrationResponseJSON, verifyRegistrationResponse } from '@simplewebauthn/server'
import { decodeAttestationObject, isoBase64URL, isoCBOR } from '@simplewebauthn/server/helpers'
import { inUse } from '../../core/accounts/merge.js'
import { listMethods } from '../../core/accounts/methods.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Intent } from '../../core/nonces/intent.js'
import { type AnsweredCall, readAnswer, refused, requireVerified } from './answer.js'
import type { PasskeyParts } from './challenge.js'
import { ALGORITHMS, isUsableKey } from './cose-key.js'
import { namePasskey } from './names.js'
import { findPasskey, type StoredPasskey } from './stored-passkey.js'

type Cbor = Parameters<typeof isoCBOR.encode>[0]

export async function registerPasskey(
  parts: PasskeyParts,
  call: AnsweredCall,
  intent: Intent,
): Promise<Proof> {
  const { nonce, expectations, used } = await readAnswer<RegistrationResponseJSON>(parts, call, intent, [
    'attestationObject',
  ])
  const { response } = expectations
  const { registrationInfo } = await requireVerified(async () =>
    verifyRegistrationResponse({
      ...expectations,
      response: withoutAttestation(response),
      supportedAlgorithmIDs: ALGORITHMS,
    }),
  )
  const { id, publicKey, counter } = registrationInfo.credential
  if (id !== response.id) throw refused("its id is not the authenticator's")
  if (!isUsableKey(publicKey)) throw refused('its public key is damaged')
  // Anyone can write any id here. So this moves no passkey, lifts no hold and offers no merge.
  if (await findPasskey(parts.db, id)) throw inUse()

  const stored: StoredPasskey = {
    publicKey: isoBase64URL.fromBuffer(publicKey),
    userHandle: nonce.payload as string,
    synced: registrationInfo.credentialDeviceType === 'multiDevice',
    counter,
  }
  const others = await listMethods(parts.db, nonce.user_id as number)
  const label = namePasskey(registrationInfo.aaguid, response, call.caller.userAgent, others)
  return { identity: { type: 'PASSKEY', identifier: id, label, credential: JSON.stringify(stored) }, ...used }
}

/** None is asked for or trusted. To check one, the library would fetch whatever URL its certificate names. */
function withoutAttestation(credential: RegistrationResponseJSON): RegistrationResponseJSON {
  const sent = decodeAttestationObject(isoBase64URL.toBuffer(credential.response.attestationObject))
  const bare = new Map<string, Cbor>([
    ['fmt', 'none'],
    ['attStmt', new Map()],
    ['authData', sent.get('authData')],
  ])
  const attestationObject = isoBase64URL.fromBuffer(isoCBOR.encode(bare))
  return { ...credential, response: { ...credential.response, attestationObject } }
}
