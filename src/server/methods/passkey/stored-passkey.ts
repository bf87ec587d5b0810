import type { Db } from '../../platform/db/tables.js'

/** What `user_auth.credential` holds for a passkey, as JSON. Its identifier is the credential's id. */
export interface StoredPasskey {
  /** A COSE key, in base64url. */
  publicKey: string
  userHandle: string
  /** It was made to be copied between devices, whose counts can lag or start again. So its count is not judged. */
  synced?: boolean
  /** The authenticator's count of its signatures. Many leave it at 0. */
  counter: number
  /** The challenge that the count came with. */
  countedFor?: string
}

export interface PasskeyRow {
  id: string
  user_id: number
  credential: string | null
}

export function findPasskey(db: Db, credentialId: string): Promise<PasskeyRow | undefined> {
  return db
    .selectFrom('user_auth')
    .select(['id', 'user_id', 'credential'])
    .where('identifier', '=', credentialId)
    .where('type', '=', 'PASSKEY')
    .executeTakeFirst()
}
