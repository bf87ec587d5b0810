import { isAllowedOrigin } from '../../../shared/allowed-origins.js'
import { AuthError } from '../../../shared/errors.js'
import { isJsonObject, parseObject } from '../../../shared/json-object.js'
import { quote } from '../../../shared/quote.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Call } from '../../core/interfaces/operation.js'
import { type Intent, serves } from '../../core/nonces/intent.js'
import type { Nonce } from '../../core/nonces/nonces.js'
import { notListed } from '../../platform/config/origins.js'
import { describeError } from '../../platform/observability/logger.js'
import { PASSKEY_NONCE, type PasskeyParts } from './challenge.js'

const MAX_RESPONSE_BYTES = 32 * 1024
/** WebAuthn allows 1,023 bytes. */
const BASE64URL_ID = /^[\w-]{1,1364}$/

export type AnsweredCall = Call<{ response: string }>

/** A browser's answer whose origin and challenge are good. The library has yet to check the rest. */
interface Answer<Credential> {
  nonce: Nonce
  /** For the library. */
  expectations: {
    response: Credential
    expectedChallenge: string
    expectedOrigin: string
    expectedRPID: string
    requireUserVerification: true
  }
  used: Omit<Proof, 'identity'>
}

/** `fields` are those that the credential's `response` must have, beside the client's data. */
export async function readAnswer<Credential>(
  { settings, nonces, rpId }: PasskeyParts,
  { caller, args }: AnsweredCall,
  intent: Intent,
  fields: string[],
): Promise<Answer<Credential>> {
  const { credential, clientData } = parseCredential(args.response, fields)
  const origin = requirePage(settings.allowedOrigins, clientData, caller.origin)
  const { challenge } = clientData
  const nonce = isId(challenge) ? await nonces.findLive(PASSKEY_NONCE, challenge) : undefined
  if (!nonce) throw challengeNotLive()
  if (!serves(nonce, intent))
    throw new AuthError(
      'NONCE_INVALID',
      'The challenge was issued for another purpose or user. Ask for a new one.',
    )
  return {
    nonce,
    expectations: {
      response: credential as Credential,
      expectedChallenge: nonce.id,
      expectedOrigin: origin,
      expectedRPID: rpId,
      requireUserVerification: true,
    },
    used: { nonceId: nonce.id, alreadyUsed: challengeNotLive },
  }
}

/** Runs one of the library's checks, which throws for most faults and does no I/O. */
export async function requireVerified<Result extends { verified: boolean }>(
  check: () => Promise<Result>,
): Promise<Result & { verified: true }> {
  const result = await check().catch((error: unknown) => {
    throw refused(describeError(error).slice(0, 200))
  })
  if (!result.verified) throw refused('its signature is wrong')
  return result as Result & { verified: true }
}

export function refused(reason: string): AuthError {
  return new AuthError('INVALID_SIGNATURE', `The passkey was refused: ${reason}.`)
}

type Fields = Record<string, unknown>

function parseCredential(text: string, fields: string[]): { credential: Fields; clientData: Fields } {
  const invalid = (problem: string): AuthError =>
    new AuthError('INVALID_INPUT', `response must be a WebAuthn credential as JSON, but ${problem}.`)
  if (Buffer.byteLength(text) > MAX_RESPONSE_BYTES) throw invalid('it is over the limit of 32 KiB')
  const credential = parseObject(text)
  if (!credential) throw invalid('it is not a JSON object')
  if (!isId(credential.id)) throw invalid('its id is not 1 to 1,023 bytes in base64url')
  const response = isJsonObject(credential.response) ? credential.response : {}
  const missing = ['clientDataJSON', ...fields].find((field) => typeof response[field] !== 'string')
  if (missing) throw invalid(`it has no response.${missing}`)
  const clientData = parseObject(Buffer.from(response.clientDataJSON as string, 'base64url').toString())
  if (!clientData) throw invalid('its clientDataJSON is not a JSON object in base64url')
  return { credential, clientData }
}

/** The origin of the page that asked the passkey. If that was in a frame, the page around it must be allowed too. */
function requirePage(allowed: readonly string[], clientData: Fields, header: string | undefined): string {
  function requireAllowed(named: unknown, how: string): string {
    const origin = typeof named === 'string' ? named : ''
    if (isAllowedOrigin(origin, allowed)) return origin
    const problem = `The passkey was used ${how} ${quote(origin)}, which is not an allowed origin.`
    throw new AuthError('DOMAIN_NOT_ALLOWED', problem, { cause: notListed(origin) })
  }
  const origin = requireAllowed(clientData.origin, 'on')
  if (clientData.crossOrigin || clientData.topOrigin) requireAllowed(clientData.topOrigin, 'in a frame on')
  if (header === undefined || header === origin) return origin
  throw new AuthError(
    'DOMAIN_NOT_ALLOWED',
    `The passkey was used on ${origin}, but the request came from ${quote(header)}.`,
  )
}

function isId(value: unknown): value is string {
  return typeof value === 'string' && BASE64URL_ID.test(value)
}

function challengeNotLive(): AuthError {
  return new AuthError('NONCE_INVALID', 'The challenge is unknown, used or expired. Try the passkey again.')
}
