import { useEffect, useRef, useState } from 'react'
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

export interface SentCode extends Omit<EmailProof, 'code'> {
  sentAt: number
  /** In seconds from `sentAt`. */
  resendAfter: number
  /** The visitor has gone back from it. */
  left?: boolean
}

/** Where the last code that was sent is remembered. */
export interface CodeMemory {
  read(): SentCode | undefined
  write(code: SentCode | undefined): void
}

/** The state of an email form: signs in with a code, or links the address. */
export function useEmailCode(purpose: 'SIGN_IN' | 'LINK' = 'SIGN_IN'): EmailCodeFlow {
  const auth = useAuthContext()
  const [flow] = useEmailSteps(
    (email) => auth.sendEmailCode(email, purpose),
    purpose === 'LINK' ? auth.linkEmail : auth.signInWithEmail,
  )
  return flow
}

const secondsToResend = ({ sentAt, resendAfter }: SentCode): number =>
  Math.max(0, Math.ceil(resendAfter - (Date.now() - sentAt) / 1000))

/** Also gives a function that goes to the step of a code that was sent before. */
export function useEmailSteps(
  sendCode: (email: string) => Promise<EmailCodeResult>,
  prove: (proof: EmailProof) => Promise<AuthResult>,
  lasting?: CodeMemory,
): [EmailCodeFlow, (code: SentCode) => void] {
  const [sent, setSent] = useState<SentCode>()
  const { pending, failed, run, setResult } = useAction<'send' | 'verify'>()
  const [resendIn, startCountdown] = useCountdown()
  const last = useRef<SentCode | undefined>(undefined)
  const memory: CodeMemory = lasting ?? {
    read: () => last.current,
    write(code): void {
      last.current = code
    },
  }

  function show(code: SentCode): void {
    memory.write({ ...code, left: false })
    setSent(code)
    startCountdown(secondsToResend(code))
  }

  function reset(): void {
    const code = memory.read()
    memory.write(code && secondsToResend(code) > 0 ? { ...code, left: true } : undefined)
    setSent(undefined)
    setResult(null)
    startCountdown(0)
  }

  async function send(address: string): Promise<void> {
    if (pending) return
    const email = address.trim()
    const earlier = memory.read()
    // The server would refuse another so soon, and that one is still good.
    if (!sent && earlier?.email.toLowerCase() === email.toLowerCase() && secondsToResend(earlier) > 0) {
      setResult(null)
      return show(earlier)
    }
    const { blob, retryAfterSeconds } = await run('send', sendCode(email))
    if (blob) show({ email, blob, sentAt: Date.now(), resendAfter: retryAfterSeconds ?? 0 })
    else startCountdown(retryAfterSeconds ?? 0)
  }

  async function verify(code: string): Promise<void> {
    // Autofill may also submit the form, and each wrong submission costs a try.
    if (!sent || pending) return
    const { email, blob } = sent
    const { success, retryAfterSeconds } = await run('verify', prove({ email, blob, code }))
    if (success) {
      memory.write(undefined)
      reset()
    }
    // The last try has been used, which ends the wait for a new code.
    else if (retryAfterSeconds === 0) show({ ...sent, resendAfter: 0 })
  }

  return [{ sentTo: sent?.email ?? null, pending, ...failed, resendIn, reset, send, verify }, show]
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
