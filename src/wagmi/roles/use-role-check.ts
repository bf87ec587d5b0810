import { useEffect, useState } from 'react'
import type { RoleResult } from '../../client/state/auth-result.js'
import { useAuthContext } from '../auth-context.js'
import { useHost } from '../internals.js'

interface RoleChecking {
  /** The latest answer. It stays while the next is awaited. */
  result: RoleResult | undefined
  /** Where the visitor's own "Check again" stands. */
  asked: 'waiting' | 'answered' | undefined
  checkAgain(): Promise<void>
}

/** Asks about a role now, after each change to the account, and when the visitor is back. */
export function useRoleCheck(role: string): RoleChecking {
  const host = useHost()
  const { user, checkRole } = useAuthContext()
  const [result, setResult] = useState<RoleResult>()
  const [asked, setAsked] = useState<RoleChecking['asked']>()
  const [round, setRound] = useState(0)

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new user object or round is a reason to ask
  useEffect(() => {
    let wanted = true
    void checkRole(role).then((answer) => wanted && setResult(answer))
    return () => {
      wanted = false
    }
  }, [checkRole, role, user, round])

  useEffect(
    () =>
      host.onReturn(() => {
        if (!host.isVisible()) return
        setAsked((last) => (last === 'waiting' ? last : undefined))
        setRound((count) => count + 1)
      }),
    [host],
  )

  return {
    result,
    asked,
    async checkAgain(): Promise<void> {
      setAsked('waiting')
      // The server would otherwise repeat what it remembers, which is from before the purchase.
      setResult(await checkRole(role, { refresh: true }))
      setAsked('answered')
    },
  }
}
