import { useEffect, useRef } from 'react'
import type { Host } from '../client/host/host.js'
import type { EmailProof } from '../client/methods/email/email.js'
import type { AuthResult, EmailCodeResult } from '../client/state/auth-result.js'
import { useAuthContext } from './auth-context.js'
import { useHost } from './internals.js'
import { type EmailCodeFlow, useEmailSteps } from './use-email-code.js'

const KEY = 'auth_email_step'
/** How long a code lasts. */
const KEEP_MS = 600_000

interface Kept {
  /** The user who is linking the address, or 0 for a sign-in. */
  userId: number
  email: string
  blob: string
  sentAt: number
  resendAfter: number
}

/** Where storage is blocked or corrupt, the step lasts as long as the page. */
function keep(host: Host, step: Kept | null): void {
  try {
    if (step) host.tabStorage().setItem(KEY, JSON.stringify(step))
    else host.tabStorage().removeItem(KEY)
  } catch {}
}

function kept(host: Host, userId: number | undefined): Kept | undefined {
  try {
    const step: Kept = JSON.parse(host.tabStorage().getItem(KEY) ?? '')
    if (step.userId === userId && step.email.trim() && Date.now() - step.sentAt < KEEP_MS) return step
  } catch {}
}

/** Email steps that outlast a reload, which a phone does when its user comes back from the mail app. */
export function useKeptEmailSteps(
  purpose: 'SIGN_IN' | 'LINK',
  sendCode: (email: string) => Promise<EmailCodeResult>,
  prove: (proof: EmailProof) => Promise<AuthResult>,
): EmailCodeFlow {
  const host = useHost()
  const { user, isAuthenticated } = useAuthContext()
  const userId = purpose === 'LINK' ? user?.id : 0
  const resumed = useRef<Kept | undefined>(undefined)

  const flow = useEmailSteps(
    async (email) => {
      const step = resumed.current
      resumed.current = undefined
      if (step) {
        const left = Math.ceil(step.resendAfter - (Date.now() - step.sentAt) / 1000)
        return { success: true, blob: step.blob, retryAfterSeconds: Math.max(0, left) }
      }
      const result = await sendCode(email)
      const { blob, retryAfterSeconds } = result
      if (blob && userId !== undefined)
        keep(host, { userId, email, blob, sentAt: Date.now(), resendAfter: retryAfterSeconds ?? 0 })
      return result
    },
    async (proof) => {
      const result = await prove(proof)
      if (result.success) keep(host, null)
      return result
    },
  )

  // biome-ignore lint/correctness/useExhaustiveDependencies: the step is taken up once for each user
  useEffect(() => {
    const step = kept(host, userId)
    if (purpose === 'SIGN_IN' && isAuthenticated) {
      if (step) keep(host, null)
      flow.reset()
    } else if (step && !flow.sentTo && !flow.pending) {
      resumed.current = step
      void flow.send(step.email)
    }
  }, [userId, isAuthenticated])

  return {
    ...flow,
    reset(): void {
      keep(host, null)
      flow.reset()
    },
  }
}

export function useKeptEmailCode(purpose: 'SIGN_IN' | 'LINK' = 'SIGN_IN'): EmailCodeFlow {
  const { sendEmailCode, linkEmail, signInWithEmail } = useAuthContext()
  const prove = purpose === 'LINK' ? linkEmail : signInWithEmail
  return useKeptEmailSteps(purpose, (email) => sendEmailCode(email, purpose), prove)
}
