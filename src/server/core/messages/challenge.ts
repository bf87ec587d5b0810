import { toStatementText } from '../../../siwe/statement.js'
import { randomNonce } from '../../platform/secrets/random.js'
import type { Intent } from '../nonces/intent.js'
import type { Uses } from '../parts.js'
import { type Addressee, MESSAGE_NONCE } from './message-nonce.js'
import { resendKeysFor } from './resend-keys.js'

const MAX_NAME_LENGTH = 200

export type ChallengeParts = Uses<'settings' | 'clock' | 'nonces' | 'secrets'>

/** What every message that the server writes says, whatever the wallet. */
interface ChallengeFields {
  domain: string
  statement: string
  uri: string
  version: '1'
  nonce: string
  issuedAt: string
  expirationTime: string
}

export interface Challenge {
  message: string
  nonce: string
  /** Made only for a query that selects them. */
  resendKeys(): string[]
}

/** Writes a message for one wallet on one origin, and stores its nonce. */
export async function createChallenge(
  { settings, clock, nonces, secrets }: ChallengeParts,
  addressee: Addressee,
  intent: Intent,
  format: (fields: ChallengeFields) => string,
): Promise<Challenge> {
  const { origin, address, chainId } = addressee
  const nonce = randomNonce()
  const now = clock()
  const expiresAt = now + settings.nonceTtlSeconds * 1000
  const domain = origin.slice(origin.indexOf('://') + 3)
  const message = format({
    domain,
    statement: statementFor(settings, intent, domain),
    uri: origin,
    version: '1',
    nonce,
    issuedAt: new Date(now).toISOString(),
    expirationTime: new Date(expiresAt).toISOString(),
  })
  await nonces.save({
    id: nonce,
    kind: MESSAGE_NONCE,
    ...intent,
    origin,
    subject: address,
    chain_id: chainId ?? null,
    expires_at: expiresAt,
  })
  return { message, nonce, resendKeys: () => resendKeysFor({ secrets }, nonce, intent, expiresAt) }
}

/** For a message that the client or the wallet writes. It serves any one wallet, of any kind. */
export async function createOpenNonce(
  { settings, clock, nonces, secrets }: ChallengeParts,
  intent: Intent,
): Promise<Omit<Challenge, 'message'> & { expiresAt: number; statement: string }> {
  const nonce = randomNonce()
  const expiresAt = clock() + settings.nonceTtlSeconds * 1000
  await nonces.save({ id: nonce, kind: MESSAGE_NONCE, ...intent, expires_at: expiresAt })
  const resendKeys = (): string[] => resendKeysFor({ secrets }, nonce, intent, expiresAt)
  return { nonce, expiresAt, statement: statementFor(settings, intent, 'this site'), resendKeys }
}

/** `otherName` stands in for an app's name that cannot be written in a statement's ASCII. */
function statementFor(settings: ChallengeParts['settings'], { purpose }: Intent, otherName: string): string {
  const appName = toStatementText(settings.appName).slice(0, MAX_NAME_LENGTH) || otherName
  if (purpose === 'LINK') return `Link this wallet to your ${appName} account.`
  return settings.statement ?? `Sign in to ${appName}.`
}
