import { useEffect } from 'react'
import type { Host } from '../client/host/host.js'
import type { EmailProof } from '../client/methods/email/email.js'
import type { AuthResult, EmailCodeResult } from '../client/state/auth-result.js'
import { useAuthContext } from './auth-context.js'
import { useHost } from './internals.js'
import { type CodeMemory, type EmailCodeFlow, type SentCode, useEmailSteps } from './use-email-code.js'

const KEY = 'auth_email_step'
/** How long a code lasts. */
const KEEP_MS = 600_000

/**
 * `userId` is the user who is linking the address, or 0 for a sign-in. Where storage is blocked or corrupt, the
 * step lasts as long as the page.
 */
function tabMemory(host: Host, userId: number | undefined): CodeMemory {
  return {
    read(): SentCode | undefined {
      try {
        const kept: SentCode & { userId: number } = JSON.parse(host.tabStorage().getItem(KEY) ?? '')
        if (kept.userId === userId && kept.email.trim() && Date.now() - kept.sentAt < KEEP_MS) return kept
      } catch {}
    },
    write(code): void {
      try {
        if (!code) host.tabStorage().removeItem(KEY)
        else if (userId !== undefined) host.tabStorage().setItem(KEY, JSON.stringify({ ...code, userId }))
      } catch {}
    },
  }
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
  const memory = tabMemory(host, userId)
  const [flow, resume] = useEmailSteps(sendCode, prove, memory)

  // biome-ignore lint/correctness/useExhaustiveDependencies: the step is taken up once for each user
  useEffect(() => {
    const code = memory.read()
    if (purpose === 'SIGN_IN' && isAuthenticated) flow.reset()
    else if (code && !code.left && !flow.sentTo && !flow.pending) resume(code)
  }, [userId, isAuthenticated])

  return flow
}

export function useKeptEmailCode(purpose: 'SIGN_IN' | 'LINK' = 'SIGN_IN'): EmailCodeFlow {
  const { sendEmailCode, linkEmail, signInWithEmail } = useAuthContext()
  const prove = purpose === 'LINK' ? linkEmail : signInWithEmail
  return useKeptEmailSteps(purpose, (email) => sendEmailCode(email, purpose), prove)
}
