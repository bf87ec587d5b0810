import { useState } from 'react'
import { AdminError, request } from './request.js'
import { useConsole } from './use-query.js'

interface Outcome {
  success: boolean
  error: string
  errorCode: string
}

export interface Change {
  /** `field` is a mutation with its arguments, such as `disableUser(id: 7)`. Resolves with whether it was made. */
  make(field: string, notice: string): Promise<boolean>
  pending: boolean
  error?: AdminError
  dismiss(): void
}

export function useChange(): Change {
  const { changed, tell, lockedOut } = useConsole()
  const [state, setState] = useState<{ pending: boolean; error?: AdminError }>({ pending: false })
  const dismiss = (): void => setState({ pending: false })

  async function make(field: string, notice: string): Promise<boolean> {
    setState({ pending: true })
    // Beside a refusal, the last change's notice would read as this one's.
    tell('')
    try {
      const mutation = `mutation { outcome: ${field} { success error errorCode } }`
      const { outcome } = await request<{ outcome: Outcome }>(mutation)
      if (!outcome.success) throw new AdminError(outcome.errorCode, outcome.error)
      dismiss()
      changed(notice)
      return true
    } catch (thrown) {
      const error = thrown as AdminError
      if (error.locksOut) lockedOut(error)
      setState({ pending: false, error })
      return false
    }
  }

  return { ...state, make, dismiss }
}
