import { useEffect, useState } from 'react'
import type { EmailProof } from '../client/methods/email/email.js'
import type { AuthResult, EmailCodeResult } from '../client/state/auth-result.js'
import { useAuthContext } from './auth-context.js'
import { type LastFailure, useAction } from './use-action.js'

export interface EmailCodeFlow extends LastFailure {
  /** Where the code went. Null until one is sent. */
  sentTo: string | null
  pending: 'send' | 'verify' | null
  /** Seconds until another code can be sent. */
  resendIn: number
  send(email: string): Promise<void>
  verify(code: string): Promise<void>
  /** Goes back to asking for an address. */
  reset(): void
}

/** The state of an email form: signs in with a code, or links the address. */
export function useEmailCode(purpose: 'SIGN_IN' | 'LINK' = 'SIGN_IN'): EmailCodeFlow {
  const auth = useAuthContext()
  return useEmailSteps(
    (email) => auth.sendEmailCode(email, purpose),
    purpose === 'LINK' ? auth.linkEmail : auth.signInWithEmail,
  )
}

export function useEmailSteps(
  sendCode: (email: string) => Promise<EmailCodeResult>,
  prove: (proof: EmailProof) => Promise<AuthResult>,
): EmailCodeFlow {
  const [sent, setSent] = useState<Omit<EmailProof, 'code'> | null>(null)
  const { pending, failed, run, setResult } = useAction<'send' | 'verify'>()
  const [resendIn, startCountdown] = useCountdown()

  function reset(): void {
    setSent(null)
    setResult(null)
    startCountdown(0)
  }

  return {
    sentTo: sent?.email ?? null,
    pending,
    ...failed,
    resendIn,
    reset,
    async send(address): Promise<void> {
      if (pending) return
      const email = address.trim()
      const { blob, retryAfterSeconds } = await run('send', sendCode(email))
      if (blob) setSent({ email, blob })
      startCountdown(retryAfterSeconds ?? 0)
    },
    async verify(code): Promise<void> {
      // Autofill may also submit the form, and each wrong submission costs a try.
      if (sent && !pending && (await run('verify', prove({ ...sent, code }))).success) reset()
    },
  }
}

/** Counts towards a deadline, because timers stop while the user is in their mail app. */
function useCountdown(): [number, (seconds: number) => void] {
  const [deadline, setDeadline] = useState(0)
  const [left, setLeft] = useState(0)
  const running = left > 0

  useEffect(() => {
    if (!running) return
    const timer = setInterval(() => setLeft(Math.max(0, Math.ceil((deadline - Date.now()) / 1000))), 250)
    return () => clearInterval(timer)
  }, [running, deadline])

  function start(seconds: number): void {
    setDeadline(Date.now() + seconds * 1000)
    setLeft(seconds)
  }
  return [left, start]
}
