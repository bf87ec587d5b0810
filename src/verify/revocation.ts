import type { RoleClaims } from './claims.js'
import { outage, type ServerLink } from './server-link.js'

interface Verdict {
  valid: boolean
  /** As they are now, if they were asked for and the server has roles. */
  roleClaims?: RoleClaims
}

/** Only a plain yes or no from the server is a verdict. Anything else throws SERVICE_UNAVAILABLE. */
export async function askServer(
  { url, timeoutMs, fetch }: ServerLink,
  token: string,
  withRoles: boolean,
  serviceAudience: string | undefined,
): Promise<Verdict> {
  // Left out for a sign-in token, since a server of an earlier release does not know it.
  const audience = serviceAudience === undefined ? '' : `(audience: ${JSON.stringify(serviceAudience)})`
  const query = `{ validateToken${audience} { valid${withRoles ? ' roles unknownRoles' : ''} } }`
  try {
    const response = await fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
      body: JSON.stringify({ query }),
      // A redirect to another origin drops the token, and the answer would then be a false "no".
      redirect: 'manual',
      signal: AbortSignal.timeout(timeoutMs),
    })
    const text = await response.text()
    const answer = response.ok ? JSON.parse(text) : undefined
    const { valid, roles, unknownRoles } = answer?.data?.validateToken ?? {}
    if (typeof valid === 'boolean' && !(withRoles && answer.errors))
      return { valid, roleClaims: roles ? { roles, unknown_roles: unknownRoles } : undefined }
    throw new Error(`${url}/graphql answered ${response.status} with no verdict`)
  } catch (error) {
    throw outage('ask the sign-in server about this token', error)
  }
}
