import type { CookieSession, IssuedToken } from '../api-types.js'
import { AuthClientError, endsSession } from '../auth-client-error.js'
import type { Send } from '../fields.js'
import type { AuthClientOptions, Operation } from '../graphql-request.js'
import { retry } from '../retry.js'
import { setClockBy } from '../server-clock.js'
import type { AuthStorage } from '../storage.js'
import { connectWithCookies } from './cookie-client.js'
import { ANY_SESSION, isEnding, readEnding, writeEnding } from './ending.js'
import { idOf } from './handle.js'
import { handleOf } from './issued-handle.js'
import { createTurns } from './turns.js'

type Answer = { cookieSession?: CookieSession | null }

/** The browser's cookies, which only the server can read or change. */
export interface CookieJar {
  /** Calls a field of the API, with handles in the place of tokens. */
  send: Send
  /** Asks the server which session the cookies hold. One that the user has left does not count. */
  current(): Promise<string | null>
  /** Tries once to end the listed sessions, and rejects if the server cannot be reached. */
  finishEnding(): Promise<void>
  /** Ends the listed sessions without waiting for a turn, and keeps trying. Resolves after one try. */
  endNow(): Promise<void>
}

export function createCookieJar(options: AuthClientOptions, storage: AuthStorage): CookieJar {
  const { api: client, send } = connectWithCookies(options, (session) =>
    setClockBy(storage, handleOf(session)),
  )
  const turns = createTurns()

  async function finishEnding(): Promise<void> {
    for (const id of readEnding(storage)) {
      await client.logout({}, id === ANY_SESSION ? undefined : id).catch((error: unknown) => {
        if (!endsSession(error)) throw error
      })
      writeEnding(
        storage,
        readEnding(storage).filter((other) => other !== id),
      )
    }
  }

  function withHandle(answer: Answer): object {
    const { cookieSession, ...rest } = answer
    return cookieSession ? { ...rest, token: handleOf(cookieSession) } : answer
  }

  async function signIn(call: () => Promise<object>): Promise<object> {
    const issued = (await call()) as IssuedToken
    // Otherwise the session would end at the next call, and the wallet be prompted again and again.
    const verdict = await client.validateToken(idOf(issued.token)).catch(() => null)
    if (verdict?.valid === false) {
      throw new AuthClientError(
        'BROWSER_UNSUPPORTED',
        'The browser did not keep the session cookie. Cookies must be allowed, and the app and the sign-in server must be on the same site.',
      )
    }
    // The server has ended whichever session the cookies held before.
    writeEnding(storage, [])
    return issued
  }

  function sendForHandle<Field>(operation: Operation, handle?: string): Promise<Field> {
    const { field } = operation
    const id = idOf(handle)
    const call = (): Promise<object> =>
      (field === 'refreshSession' ? client.refreshSession(id) : send<Answer>(operation, id)).then(withHandle)
    return (field.startsWith('authenticate') ? turns.take(() => signIn(call)) : call()) as Promise<Field>
  }

  async function current(): Promise<string | null> {
    await finishEnding()
    const { cookieSession } = await client.validateToken()
    const handle = cookieSession && handleOf(cookieSession)
    return handle && !isEnding(storage, handle) ? handle : null
  }

  const finishInTurn = (): Promise<void> => turns.take(finishEnding)

  return {
    send: sendForHandle,
    finishEnding: finishInTurn,
    current: () => turns.take(current),
    endNow(): Promise<void> {
      // Sent at once, because the page may be about to close.
      const firstTry = finishEnding().catch(() => void retry(finishInTurn, () => isEnding(storage)))
      turns.waitFor(firstTry)
      return firstTry
    },
  }
}
