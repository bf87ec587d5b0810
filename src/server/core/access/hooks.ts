import { AuthError } from '../../../shared/errors.js'
import type { AuthMethodType } from '../../../shared/method-types.js'
import { SetupError } from '../../platform/config/setup-error.js'
import { describeError } from '../../platform/observability/logger.js'
import type { Identity } from '../accounts/proof.js'
import type { NamedWallets } from '../interfaces/wallet-claim.js'

const DEFAULT_TIMEOUT_MS = 10_000
const MAX_TIMEOUT_MS = 600_000

/** An identity whose proof has been checked. */
export interface AuthorizeInput {
  action: 'signIn' | 'link' | 'refresh' | 'merge'
  type: AuthMethodType
  /** A lower-case Ethereum address, a Solana address, an email address or the provider's id. */
  identifier: string
  chainId?: number
  /** For a wallet. A key owns its address on every chain; a contract's signature speaks only for `chainId`. */
  signedBy?: 'key' | 'contract'
  /** Absent at a first sign-in. At a merge, the user whose account would end. */
  userId?: number
  /** At a merge, the user who goes on. */
  intoUserId?: number
}

export interface ClaimsInput extends NamedWallets {
  userId: number
  authMethod: AuthMethodType
  chainId?: number
}

export interface AuthHooks {
  /** Runs before anything is stored. A refusal is SIGN_IN_REFUSED, with `reason` as its message. */
  authorize?(input: AuthorizeInput): AuthorizeVerdict | Promise<AuthorizeVerdict>
  /** Extra claims for each new token. They cannot replace siwegate's own. */
  claims?(input: ClaimsInput): Record<string, unknown> | Promise<Record<string, unknown>>
  /** How long each may take before the call fails with SERVICE_UNAVAILABLE. Default: 10,000. */
  timeoutMs?: number
}

interface AuthorizeVerdict {
  allow: boolean
  reason?: string
}

export function checkHooks({ timeoutMs = DEFAULT_TIMEOUT_MS }: AuthHooks): void {
  if (timeoutMs >= 1 && timeoutMs <= MAX_TIMEOUT_MS) return
  throw new SetupError(`hooks.timeoutMs must be from 1 to ${MAX_TIMEOUT_MS}, not ${timeoutMs}.`)
}

export async function runAuthorizeHook(
  hooks: AuthHooks,
  action: AuthorizeInput['action'],
  { type, identifier, wallet }: Identity,
  userId: number | undefined,
  intoUserId?: number,
): Promise<void> {
  if (!hooks.authorize) return
  const signedBy = wallet && (wallet.contractProof ? 'contract' : 'key')
  const input: AuthorizeInput = { action, type, identifier, chainId: wallet?.chainId, signedBy, userId }
  if (intoUserId) input.intoUserId = intoUserId
  const verdict = await ask('authorize', hooks, () => hooks.authorize?.(input))
  if (verdict?.allow === true) return
  if (verdict?.allow !== false) throw new TypeError('hooks.authorize must return { allow: boolean }')
  throw new AuthError('SIGN_IN_REFUSED', verdict.reason ?? 'This account is not allowed to sign in here.')
}

export async function runClaimsHook(
  hooks: AuthHooks,
  { userId, authMethod, wallets, chainId }: Omit<ClaimsInput, keyof NamedWallets> & { wallets: NamedWallets },
): Promise<Record<string, unknown>> {
  if (!hooks.claims) return {}
  const input: ClaimsInput = { userId, authMethod, ...wallets, chainId }
  const claims = await ask('claims', hooks, () => hooks.claims?.(input))
  try {
    return JSON.parse(JSON.stringify(claims ?? {}))
  } catch (error) {
    throw new TypeError(`hooks.claims must return JSON values: ${describeError(error)}`)
  }
}

/** A hook that throws or does not answer could not decide, which is not the visitor's fault. */
async function ask<T>(
  name: string,
  { timeoutMs = DEFAULT_TIMEOUT_MS }: AuthHooks,
  hook: () => T | Promise<T>,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined
  try {
    return await new Promise<T>((resolve, reject) => {
      timer = setTimeout(
        () => reject(new Error(`hooks.${name} did not answer in ${timeoutMs} ms`)),
        timeoutMs,
      )
      Promise.resolve(hook()).then(resolve, reject)
    })
  } catch (cause) {
    throw new AuthError('SERVICE_UNAVAILABLE', 'The app could not check this sign-in. Try again shortly.', {
      cause,
    })
  } finally {
    clearTimeout(timer)
  }
}
