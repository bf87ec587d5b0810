import { type Context, createContext, useCallback, useContext, useEffect, useState } from 'react'
import { type AdminError, request } from './request.js'

export interface Viewer {
  /** Null for the API key. */
  userId: number | null
  hasRoles: boolean
  hasWebhooks: boolean
}

export const VIEWER = '{ viewer { userId hasRoles hasWebhooks } }'

/** What every view shares. */
export interface Console {
  viewer: Viewer
  /** Goes up with each change, so that what is on screen is read again. */
  revision: number
  /** Says what was done, and reads everything again. */
  changed(notice: string): void
  /** Only says it. */
  tell(notice: string): void
  lockedOut(error: AdminError): void
}

export const ConsoleContext: Context<Console | null> = createContext<Console | null>(null)

export function useConsole(): Console {
  return useContext(ConsoleContext) as Console
}

export interface Query<Data> {
  /** While loading, the answer before. */
  data?: Data
  error?: AdminError
  loading: boolean
  reload(): void
}

export function useQuery<Data>(query: string, variables: object = {}): Query<Data> {
  const { revision, lockedOut } = useConsole()
  const [attempt, setAttempt] = useState(0)
  const [settled, setSettled] = useState<{ asked?: string; data?: Data; error?: AdminError }>({})
  const asked = JSON.stringify([query, variables, revision, attempt])

  useEffect(() => {
    const [query, variables] = JSON.parse(asked)
    let wanted = true
    request<Data>(query, variables).then(
      (data) => wanted && setSettled({ asked, data }),
      (error: AdminError) => wanted && (error.locksOut ? lockedOut(error) : setSettled({ asked, error })),
    )
    return () => {
      wanted = false
    }
  }, [asked, lockedOut])

  const reload = useCallback(() => setAttempt((count) => count + 1), [])
  return { data: settled.data, error: settled.error, loading: settled.asked !== asked, reload }
}
