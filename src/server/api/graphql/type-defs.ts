import { AUTH_METHOD_TYPES, OAUTH_PROVIDERS } from '../../../shared/method-types.js'

// In code and not read from a file, which a bundler would leave behind. schema.graphql is a copy that a test keeps up.
export const typeDefs: string = `# The public API. Names, arguments and types here are fixed; fields may be added.
# Results that have \`success\` report an expected failure in \`error\` (for people) and \`errorCode\` (for programs).
# Everything else fails with a GraphQL error whose \`extensions.code\` comes from the same list (docs/api.md).

directive @auth on FIELD_DEFINITION
scalar DateTime

type Query {
  "Judges the Bearer token, or in cookie mode the cookie. A missing, expired or revoked one gives valid: false; an outage gives an error. With an audience, only that audience's service tokens are valid."
  validateToken(audience: String): ValidateTokenResult!
  authConfig: AuthConfig!
  me: User! @auth
  mySessions: [Session!]! @auth
  "Whether the user has a role, and what it takes. RPC_UNAVAILABLE if that cannot be told; NOT_FOUND for an unknown role."
  checkRole(role: String!): RoleCheck! @auth
}

type Mutation {
  "Give exactly one of chainId and chain (CAIP-2, such as eip155:60138453056, for ids past 32 bits)."
  generateSiweMessage(address: String!, chainId: Int, chain: String, domain: String!, purpose: Purpose = SIGN_IN): SiweMessageResult!
  "For clients that write the message themselves and do not know the address yet."
  generateSiweNonce(purpose: Purpose = SIGN_IN): SiweNonceResult!
  authenticateWithSiwe(message: String!, signature: String!, resendKey: String): AuthResult!

  "For a Solana wallet. One that writes the message itself takes its nonce from generateSiweNonce."
  generateSiwsMessage(address: String!, domain: String!, purpose: Purpose = SIGN_IN): SiweMessageResult!
  "signature is base64. signedMessage, in base64, is the envelope where the wallet signed one and not the bare text."
  authenticateWithSiws(message: String!, signature: String!, signedMessage: String, resendKey: String): AuthResult!

  "blob is an opaque handle for this attempt."
  sendEmailVerificationCode(email: String!, purpose: Purpose = SIGN_IN): EmailVerificationResult!
  authenticateWithEmail(email: String!, code: String!, blob: String!): AuthResult!

  "codeChallenge is the S256 hash of a verifier that the browser keeps."
  getOAuthLoginUrl(provider: OAuthProvider!, codeChallenge: String!, redirectUrl: String, purpose: Purpose = SIGN_IN): OAuthLoginUrlResult!
  authenticateWithOAuth(code: String!, codeVerifier: String!): AuthResult!

  "options is WebAuthn's JSON form of the request options, or for LINK of the creation options."
  generatePasskeyChallenge(purpose: Purpose = SIGN_IN): PasskeyChallenge!
  "response is the credential as JSON."
  authenticateWithPasskey(response: String!): AuthResult!

  "Each returns a new token for the same session, with its wallets up to date. With merge, a method that is another account's only one moves here, and that account ends."
  linkWallet(message: String!, signature: String!, merge: Boolean = false, resendKey: String): AuthResult! @auth
  linkSolanaWallet(message: String!, signature: String!, signedMessage: String, merge: Boolean = false, resendKey: String): AuthResult! @auth
  linkEmail(email: String!, code: String!, blob: String!, merge: Boolean = false): AuthResult! @auth
  linkOAuth(code: String!, codeVerifier: String!, merge: Boolean = false): AuthResult! @auth
  linkPasskey(response: String!): AuthResult! @auth
  refreshSession: AuthResult! @auth
  "A token to hand to another service, in cookie mode too. It says who the user is for ten minutes at most, and opens nothing here."
  generateServiceToken(audience: String!): AuthResult! @auth

  unlinkAuthMethod(id: ID!): Outcome! @auth
  revokeSession(id: ID!): Outcome! @auth
  logout(everywhere: Boolean = false): Outcome! @auth
  deleteAccount: Outcome! @auth
}

"A LINK proof needs a Bearer token and is tied to that user. Neither kind serves as the other."
enum Purpose { SIGN_IN LINK }
enum OAuthProvider { ${OAUTH_PROVIDERS.join(' ')} }
enum AuthMethodType { ${AUTH_METHOD_TYPES.join(' ')} }

type SiweMessageResult {
  message: String!
  nonce: String!
  "Secret. If a proof's answer was lost and it now gets NONCE_INVALID, send it with one of these as resendKey. Each serves once."
  resendKeys: [String!]!
}
type SiweNonceResult {
  nonce: String!
  expiresAt: DateTime!
  "The statement that the server would write."
  statement: String!
  "As in SiweMessageResult."
  resendKeys: [String!]!
}
type AuthResult {
  success: Boolean!
  token: String
  web3Wallet: String
  solanaWallet: String
  error: String
  errorCode: String
  "With RATE_LIMITED: how long to wait."
  retryAfterSeconds: Int
  "With WALLET_CHAIN_MISMATCH: the chains (CAIP-2) that this wallet can sign in on."
  chains: [String!]
  "With IDENTITY_IN_USE: set if the same proof would pass with merge: true."
  mergeOffer: MergeOffer
  "In cookie mode, where token is null."
  cookieSession: CookieSession
}
"The account that a merge would end: its only method, and when the account was made."
type MergeOffer { type: AuthMethodType! identifier: String! label: String createdAt: DateTime! }
"REFUSED is by REFUSED_ROLE, the authorize hook or a contract wallet that has new owners."
enum SessionEndReason { DISABLED ROLE_LOST REFUSED }
type ValidateTokenResult {
  valid: Boolean!
  web3Wallet: String
  solanaWallet: String
  userId: Int
  authMethod: AuthMethodType
  "In cookie mode, with valid: true."
  cookieSession: CookieSession
  "With valid: false: whether refreshSession can go on from the refresh cookie."
  refreshable: Boolean
  "With valid: false: why the session ended, if it did not just expire or get revoked."
  endReason: SessionEndReason
  "Sorted, and at most ROLES_TTL_SECONDS old. Null while roles are off."
  roles: [String!]
  "Roles that are left out only because a chain could not be read."
  unknownRoles: [String!]
}
"What a script may know of the token in its cookie. chain is CAIP-2, and the times are the token's."
type CookieSession { id: ID! userId: Int! authMethod: AuthMethodType! web3Wallet: String solanaWallet: String chain: String roles: [String!] issuedAt: DateTime! expiresAt: DateTime! }
type EmailVerificationResult {
  success: Boolean!
  blob: String
  error: String
  errorCode: String
  "How long until another code can be sent, after a success too."
  retryAfterSeconds: Int
}
type OAuthLoginUrlResult { success: Boolean! url: String provider: String error: String errorCode: String retryAfterSeconds: Int }
type PasskeyChallenge { options: String! }
type Outcome {
  success: Boolean!
  error: String
  errorCode: String
  retryAfterSeconds: Int
  "From unlinkAuthMethod while the current session lives on: use it from now on, since a token that names an unlinked wallet is invalid."
  token: String
  "In cookie mode, in place of token."
  cookieSession: CookieSession
}

"chains are Ethereum's alone, and empty on a server that takes only Solana wallets. passkeyRpId is null while passkeys are off."
type AuthConfig { appName: String! chains: [String!]! solana: Boolean! email: Boolean! oauthProviders: [OAuthProvider!]! passkeyRpId: String walletConnectProjectId: String }
type User { id: Int! web3Wallet: String solanaWallet: String ensName: String roles: [String!] authMethods: [AuthMethod!]! createdAt: DateTime! }
type AuthMethod {
  id: ID!
  type: AuthMethodType!
  identifier: String!
  label: String
  createdAt: DateTime!
  "For a contract wallet: the chains (CAIP-2) that it is proven on. Elsewhere its address may have other owners."
  chains: [String!]
}
type Session { id: ID! current: Boolean! authMethod: AuthMethodType! userAgent: String createdAt: DateTime! expiresAt: DateTime! }

type RoleCheck {
  role: String!
  granted: Boolean!
  "Any one of these grants the role, when each of its requirements is met."
  needs: [[RoleRequirement!]!]!
}
enum RoleRequirementKind { ERC20 ERC721 ERC1155 CALL LIST }
"A LIST has at most a name: its members are not shown."
type RoleRequirement {
  kind: RoleRequirementKind!
  "What the roles file calls the token, the call or the list."
  name: String
  contract: String
  "CAIP-2."
  chain: String
  chainName: String
  tokenId: String
  "For a CALL: the name of the contract's function."
  function: String
  "In whole tokens, or for a CALL in its function's own units. Null for any amount above zero."
  min: String
}
`
