import { AuthError } from '../../../shared/errors.js'
import { keepRecent } from '../../platform/recent.js'
import { steadyClock } from '../../platform/steady-clock.js'
import type { OpenMethod } from '../interfaces/sign-in-method.js'
import type { Uses } from '../parts.js'
import { type RecheckParts, recheckSession } from './recheck.js'
import type { Door } from './who-is-calling.js'

const MAX_REMEMBERED_SESSIONS = 20_000
const MAX_RECHECK_AGE_SECONDS = 300

type MayGoOn = NonNullable<Door['mayGoOn']>

/** Asks what a refresh would, so that staying away until the token has expired is no way around those checks. */
export function asAtRefresh(parts: RecheckParts, methods: readonly OpenMethod[]): MayGoOn {
  return async (caller, session) => {
    try {
      await recheckSession(parts, methods, caller, session)
      return true
    } catch (error) {
      if (error instanceof AuthError && ['UNAUTHORIZED', 'SIGN_IN_REFUSED'].includes(error.code)) return false
      throw error
    }
  }
}

/** For an app that never refreshes. An answer counts for a while, as a new token would. */
export function forAWhile({ settings, clock }: Uses<'settings' | 'clock'>, ask: MayGoOn): MayGoOn {
  const now = steadyClock(clock)
  const lifetimeMs = Math.min(settings.tokenTtlSeconds, MAX_RECHECK_AGE_SECONDS) * 1000
  const answers = keepRecent<{ answer: Promise<boolean>; until: number }>(MAX_REMEMBERED_SESSIONS)
  return (caller, session) => {
    const last = answers.get(session.id)
    if (last && last.until > now()) return last.answer
    const answer = ask(caller, session)
    answers.set(session.id, { answer, until: now() + lifetimeMs })
    answer.catch(() => answers.delete(session.id))
    return answer
  }
}
