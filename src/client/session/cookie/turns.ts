import type { Host } from '../../host/host.js'

const LOCK = 'siwegate-cookies'
/** A phone may suspend a tab in the middle of its turn. */
const MAX_WAIT_FOR_OTHER_TABS_MS = 10_000

/**
 * Keeps calls that read or change the cookies apart, in this tab and the others. Otherwise a slow logout
 * could clear the next session's cookies, and a check during a sign-in could find no session.
 *
 * The function that it gives begins its work once all that came before is done.
 */
export function createTurns(host: Host): <Answer>(work: () => Promise<Answer>) => Promise<Answer> {
  let last: Promise<unknown> = Promise.resolve()

  return (work) => {
    const locked = (): Promise<unknown> =>
      new Promise((begin) => {
        const hold = (): Promise<unknown> => {
          begin(null)
          return done
        }
        setTimeout(begin, MAX_WAIT_FOR_OTHER_TABS_MS)
        const locks = host.locks()
        if (locks) locks.request(LOCK, hold).catch(begin)
        else begin(null)
      })
    const answer = last.then(locked).then(work)
    const done = answer.catch(() => undefined)
    last = done
    return answer
  }
}
