export interface CallOptions {
  token?: string
  headers?: Record<string, string>
}

/** A GraphQL caller for the server at `url`. */
export function apiAt(url: string, send: typeof fetch = fetch) {
  async function gql(query: string, variables?: object, { token, headers }: CallOptions = {}) {
    const response = await send(`${url}/graphql`, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(token && { authorization: `Bearer ${token}` }),
        ...headers,
      },
      body: JSON.stringify({ query, variables }),
    })
    return response.json()
  }

  /** The one root field's value. A GraphQL error comes back as `{ errorCode, error }`, like a failed result. */
  async function call(query: string, variables?: object, options?: CallOptions) {
    const { data, errors } = await gql(query, variables, options)
    if (errors)
      return { ...errors[0].extensions, errorCode: errors[0].extensions?.code, error: errors[0].message }
    return Object.values(data)[0]
  }

  const validate = (token?: string) =>
    call('{ validateToken { valid userId web3Wallet authMethod } }', {}, { token })
  const me = (token?: string) =>
    call(
      '{ me { id web3Wallet ensName createdAt authMethods { id type identifier label createdAt } } }',
      {},
      { token },
    )
  const sessions = (token?: string) =>
    call('{ mySessions { id current authMethod userAgent createdAt expiresAt } }', {}, { token })
  const refresh = (token?: string) => call(`mutation { refreshSession { ${AUTH_RESULT} } }`, {}, { token })
  const logout = (token?: string, everywhere = false) =>
    call(`mutation { logout(everywhere: ${everywhere}) { ${OUTCOME} } }`, {}, { token })
  const unlink = (token: string, id: string) =>
    call(`mutation($id: ID!) { unlinkAuthMethod(id: $id) { ${OUTCOME} } }`, { id }, { token })
  const revoke = (token: string, id: string) =>
    call(`mutation($id: ID!) { revokeSession(id: $id) { ${OUTCOME} } }`, { id }, { token })
  const deleteAccount = (token: string) => call(`mutation { deleteAccount { ${OUTCOME} } }`, {}, { token })

  return { url, gql, call, validate, me, sessions, refresh, logout, unlink, revoke, deleteAccount }
}

export type Api = ReturnType<typeof apiAt>

export const AUTH_RESULT = 'success token web3Wallet error errorCode retryAfterSeconds chains'
const OUTCOME = 'success token error errorCode'

export const serviceToken = (api: Api, token?: string, audience = 'vendor') =>
  api.call(
    `mutation($audience: String!) { generateServiceToken(audience: $audience) { ${AUTH_RESULT} } }`,
    { audience },
    { token },
  )
