import { useState } from 'react'
import type { AuthResult } from '../client/state/auth-result.js'

/** Why the last action failed. */
export interface LastFailure extends Pick<AuthResult, 'errorCode' | 'retryAfterSeconds' | 'mergeOffer'> {
  error: string | null
}

export interface Action<Name> {
  pending: Name | null
  failed: LastFailure
  run<Result extends AuthResult>(name: Name, work: Promise<Result>): Promise<Result>
  setResult(result: AuthResult | null): void
}

/** Which action is under way, and why the last one failed. Cancelling is not a failure. */
export function useAction<Name>(): Action<Name> {
  const [pending, setPending] = useState<Name | null>(null)
  const [last, setResult] = useState<AuthResult | null>(null)

  async function run<Result extends AuthResult>(name: Name, work: Promise<Result>): Promise<Result> {
    setPending(name)
    setResult(null)
    const result = await work
    setPending(null)
    if (result.errorCode !== 'CANCELLED') setResult(result)
    return result
  }

  const { error = null, errorCode, retryAfterSeconds, mergeOffer } = last ?? {}
  return { pending, failed: { error, errorCode, retryAfterSeconds, mergeOffer }, run, setResult }
}
