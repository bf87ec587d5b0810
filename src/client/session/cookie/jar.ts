import type { CookieSession, IssuedToken } from '../../api/api-types.js'
import { connectWithCookies } from '../../api/cookie-client.js'
import { AuthClientError, endsSession } from '../../api/errors.js'
import type { Operation, Send } from '../../api/graphql-request.js'
import { retry } from '../../api/retry.js'
import type { Ground } from '../../state/store.js'
import { handleOf, idOf } from '../handle.js'
import { setClockBy } from '../server-clock.js'
import { createTurns } from './turns.js'

/** The user logged out before the server had said which session it was. */
const ANY_SESSION = '*'

type Answer = { cookieSession?: CookieSession | null }

/** The browser's cookies, which only the server can read or change. */
export interface CookieJar {
  /** Calls a field of the API, with handles in the place of tokens. */
  send: Send
  /** Asks the server which session the cookies hold. One that the user has left does not count. */
  current(): Promise<string | null>
  /** Whether the cookies may still hold this session, or else any, that the user has left. */
  isEnding(handle?: string): boolean
  /** Tries once to end the sessions that the user has left, and rejects if the server cannot be reached. */
  finishEnding(): Promise<void>
  /** Ends a session now or, failing that, as soon as the server can be reached. Resolves after one try. */
  end(handle: string): Promise<void>
}

export function createCookieJar({ options, host, storage }: Ground): CookieJar {
  const { api, send } = connectWithCookies(options, (session) => setClockBy(storage, handleOf(session)))
  const inTurn = createTurns(host)

  /** The ids of the sessions that the user has left, and whose end the server has not heard of. */
  const readEnding = (): string[] => storage.read('ending')?.match(/\S+/g) ?? []
  const writeEnding = (ids: string[]): void => storage.write('ending', ids.join(' ') || null)
  const isEnding = (handle?: string): boolean =>
    readEnding().some((id) => !handle || id === ANY_SESSION || id === idOf(handle))

  async function finishEnding(): Promise<void> {
    for (const id of readEnding()) {
      await api.logout({}, id === ANY_SESSION ? undefined : id).catch((error: unknown) => {
        if (!endsSession(error)) throw error
      })
      writeEnding(readEnding().filter((other) => other !== id))
    }
  }

  function withHandle(answer: Answer): object {
    const { cookieSession, ...rest } = answer
    return cookieSession ? { ...rest, token: handleOf(cookieSession) } : answer
  }

  async function signIn(call: () => Promise<object>): Promise<object> {
    const issued = (await call()) as IssuedToken
    // Otherwise the session would end at the next call, and the wallet be prompted again and again.
    const verdict = await api.validateToken(idOf(issued.token)).catch(() => null)
    if (verdict?.valid === false) {
      throw new AuthClientError(
        'BROWSER_UNSUPPORTED',
        'The browser did not keep the session cookie. Cookies must be allowed, and the app and the sign-in server must be on the same site.',
      )
    }
    // The server has ended whichever session the cookies held before.
    writeEnding([])
    return issued
  }

  function sendForHandle<Field>(operation: Operation, handle?: string): Promise<Field> {
    const { field } = operation
    const id = idOf(handle)
    const call = (): Promise<object> =>
      (field === 'refreshSession' ? api.refreshSession(id) : send<Answer>(operation, id)).then(withHandle)
    return (field.startsWith('authenticate') ? inTurn(() => signIn(call)) : call()) as Promise<Field>
  }

  async function current(): Promise<string | null> {
    await finishEnding()
    const { cookieSession } = await api.validateToken()
    const handle = cookieSession && handleOf(cookieSession)
    return handle && !isEnding(handle) ? handle : null
  }

  const finishInTurn = (): Promise<void> => inTurn(finishEnding)

  return {
    send: sendForHandle,
    finishEnding: finishInTurn,
    current: () => inTurn(current),
    isEnding,
    end(handle): Promise<void> {
      writeEnding([...readEnding(), idOf(handle) ?? ANY_SESSION])
      // Sent without waiting for a turn, because the page may be about to close.
      const firstTry = finishEnding().catch(() => void retry(host, finishInTurn, () => isEnding()))
      // Later turns wait for it all the same.
      void inTurn(() => firstTry)
      return firstTry
    },
  }
}
