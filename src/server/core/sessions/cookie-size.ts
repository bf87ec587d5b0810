import { AuthError } from '../../../shared/errors.js'
import { OTHER_ROLES } from '../../../shared/requirement.js'
import { cookieName } from '../../../shared/session-cookie.js'
import type { Standing } from '../access/roles.js'

/** Browsers drop a cookie of over 4096 bytes without a word, and its name counts too. */
const MAX_TOKEN_BYTES = 4096 - cookieName('token', 'shared').length

/** Signs a token with as many of its roles as fit in a cookie. The unknown ones give way first. */
export async function signToFit(
  sign: (standing: Standing) => Promise<string>,
  standing: Standing,
): Promise<string> {
  let token = await sign(standing)
  for (
    let kept = standing.granted.length;
    token.length > MAX_TOKEN_BYTES && kept >= 0;
    kept = Math.ceil(kept * 0.9) - 1
  )
    token = await sign({ granted: standing.granted.slice(0, kept), unknown: [OTHER_ROLES] })
  return token
}

export function requireFitsCookie(token: string): void {
  if (token.length <= MAX_TOKEN_BYTES) return
  const problem = `The token takes ${token.length} bytes, and a cookie holds ${MAX_TOKEN_BYTES}. Put less in JWT_CLAIMS or the claims hook.`
  throw new AuthError('INTERNAL_ERROR', problem, { cause: new Error(problem) })
}
