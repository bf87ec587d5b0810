import { fromBase64url, toBase64url } from '../../api/base64url.js'
import { AuthClientError, cancelled } from '../../api/errors.js'

// Between WebAuthn's JSON forms and what the browser takes and gives. Only the newest browsers do this themselves.

/** What this client reads of either kind of options. */
export interface PasskeyOptions {
  challenge: string
  timeout: number
  /** Only for making a passkey. */
  user?: { id: string }
  excludeCredentials?: Descriptor[]
  allowCredentials?: Descriptor[]
}

interface Descriptor {
  id: string
  type: 'public-key'
}

const RESPONSE_FIELDS = [
  'clientDataJSON',
  'attestationObject',
  'authenticatorData',
  'signature',
  'userHandle',
]

const bytes = (text: string): Uint8Array => Uint8Array.from(fromBase64url(text), (byte) => byte.charCodeAt(0))
const withBinaryId = (named: { id: string }): object => ({ ...named, id: bytes(named.id) })

/** Has the browser make a passkey, or sign with one, and gives its credential as JSON. */
export async function askBrowser(
  credentials: CredentialsContainer,
  options: PasskeyOptions,
  how: Pick<CredentialRequestOptions, 'signal' | 'mediation'>,
): Promise<string> {
  const { challenge, user, excludeCredentials = [], allowCredentials = [] } = options
  const own = user
    ? { user: withBinaryId(user), excludeCredentials: excludeCredentials.map(withBinaryId) }
    : { allowCredentials: allowCredentials.map(withBinaryId) }
  const request: object = { ...how, publicKey: { ...options, ...own, challenge: bytes(challenge) } }
  const credential = await credentials[user ? 'create' : 'get'](request)
  if (!credential) throw new DOMException('No passkey was chosen.', 'NotAllowedError')

  const { id, type, authenticatorAttachment, response } = credential as PublicKeyCredential
  const fields = RESPONSE_FIELDS.map((name) => {
    const value: ArrayBuffer | null | undefined = Reflect.get(response, name)
    return [name, value ? toBase64url(value) : undefined]
  })
  return JSON.stringify({
    id,
    rawId: id,
    type,
    authenticatorAttachment,
    response: Object.fromEntries(fields),
  })
}

/** What a failure of `askBrowser` means. */
export function toPasskeyError(cause: Error, { user }: PasskeyOptions): AuthClientError {
  const { name, message } = cause
  // Browsers do not say whether the user closed the dialog, had no passkey or ran out of time.
  if (name === 'NotAllowedError' || name === 'AbortError') return cancelled()
  if (name === 'InvalidStateError' && user)
    return new AuthClientError('PASSKEY_EXISTS', 'This device already has a passkey for your account.')
  if (name === 'SecurityError')
    return new AuthClientError('DOMAIN_NOT_ALLOWED', `Check PASSKEY_RP_ID: ${message}`, { cause })
  return new AuthClientError('PASSKEY_ERROR', `The passkey could not be used: ${message}`, { cause })
}
