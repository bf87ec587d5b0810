import type {
  AuthConfig,
  IssuedToken,
  Purpose,
  RoleCheck,
  Session,
  SolanaProof,
  TokenValidation,
  User,
  WalletProof,
} from './api-types.js'
import { ISSUED, link, type Merging, mutation, OUTCOME, olderLink, PURPOSE, query, TEXT } from './fields.js'
import type { Send } from './graphql-request.js'

type Shapes = Record<'issued' | 'validation' | 'unlinked', object>

export interface TokenAnswers {
  issued: IssuedToken
  validation: TokenValidation
  unlinked: { token: string | null }
}

/** The fields for sessions, accounts and wallets. The two modes differ in how a caller is named, and in three answers. */
export interface Operations<Caller extends unknown[], Renewing extends unknown[], Answers extends Shapes> {
  authConfig(): Promise<AuthConfig>
  validateToken(...caller: Caller): Promise<Answers['validation']>
  me(...caller: Caller): Promise<User>
  mySessions(...caller: Caller): Promise<Session[]>
  checkRole(input: { role: string }, ...caller: Caller): Promise<RoleCheck>

  generateSiweMessage(
    input: { address: string; chainId: number; domain: string; purpose?: Purpose },
    ...caller: Partial<Caller>
  ): Promise<{ message: string; nonce: string }>
  generateSiwsMessage(
    input: { address: string; domain: string; purpose?: Purpose },
    ...caller: Partial<Caller>
  ): Promise<{ message: string; nonce: string }>
  /** `withStatement` also asks for the statement that the server would write, which an older server does not have. */
  generateSiweNonce(
    input?: { purpose?: Purpose; withStatement?: boolean },
    ...caller: Partial<Caller>
  ): Promise<{ nonce: string; expiresAt: string; statement?: string }>

  authenticateWithSiwe(proof: WalletProof, ...renewing: Renewing): Promise<Answers['issued']>
  authenticateWithSiws(proof: SolanaProof, ...renewing: Renewing): Promise<Answers['issued']>
  linkWallet(proof: WalletProof & Merging, ...caller: Caller): Promise<Answers['issued']>
  linkSolanaWallet(proof: SolanaProof & Merging, ...caller: Caller): Promise<Answers['issued']>
  refreshSession(...caller: Caller): Promise<Answers['issued']>
  generateServiceToken(input: { audience: string }, ...caller: Caller): Promise<{ token: string }>

  /** The answer's token or cookie session replaces the current one. It is null if the method had opened it. */
  unlinkAuthMethod(input: { id: string }, ...caller: Caller): Promise<Answers['unlinked']>
  revokeSession(input: { id: string }, ...caller: Caller): Promise<{ success: true }>
  logout(input: { everywhere?: boolean }, ...caller: Caller): Promise<{ success: true }>
  deleteAccount(...caller: Caller): Promise<{ success: true }>
}

/** The API as the client itself calls it. A sign-in that is a fresh proof names the session that it renews. */
export type Api<Answers extends Shapes = TokenAnswers> = Operations<
  [caller?: string],
  [renewing?: string],
  Answers
>

const WALLET_PROOF = { message: TEXT, signature: TEXT }
const SOLANA_PROOF = { ...WALLET_PROOF, signedMessage: 'String' }
const SIWE_REQUEST = { address: TEXT, chain: TEXT, domain: TEXT, ...PURPOSE }
const SIWS_REQUEST = { address: TEXT, domain: TEXT, ...PURPOSE }

const CONFIG = 'appName chains email oauthProviders walletConnectProjectId'
const USER = 'id web3Wallet ensName createdAt authMethods { id type identifier label createdAt }'
const SESSION = 'id current authMethod userAgent createdAt expiresAt'
const ROLE_CHECK = 'role granted needs { kind name contract chain chainName tokenId min }'

export function operations<Answers extends Shapes = TokenAnswers>(send: Send): Api<Answers> {
  const siweMessage = mutation(send, 'generateSiweMessage', SIWE_REQUEST, 'message nonce')

  return {
    authConfig: query(send, 'authConfig', CONFIG, 'solana'),
    validateToken: query(send, 'validateToken', 'valid web3Wallet userId authMethod'),
    me: query(send, 'me', USER, 'roles solanaWallet'),
    mySessions: query(send, 'mySessions', SESSION),
    checkRole: (variables, caller) =>
      send(
        { kind: 'query', field: 'checkRole', types: { role: TEXT }, selection: ROLE_CHECK, variables },
        caller,
      ),

    // The CAIP-2 form also carries chain ids too large for a GraphQL Int.
    generateSiweMessage: ({ chainId, ...input }, caller) =>
      siweMessage({ ...input, chain: `eip155:${chainId}` }, caller),
    generateSiwsMessage: mutation(send, 'generateSiwsMessage', SIWS_REQUEST, 'message nonce'),
    generateSiweNonce(input, caller): Promise<never> {
      const selection = `nonce expiresAt ${input?.withStatement ? 'statement' : ''}`
      return mutation(send, 'generateSiweNonce', PURPOSE, selection)(input, caller)
    },

    authenticateWithSiwe: mutation(send, 'authenticateWithSiwe', WALLET_PROOF),
    authenticateWithSiws: mutation(send, 'authenticateWithSiws', SOLANA_PROOF, `${ISSUED} solanaWallet`),
    linkWallet: olderLink(send, 'linkWallet', WALLET_PROOF),
    linkSolanaWallet: link(send, 'linkSolanaWallet', SOLANA_PROOF, `${ISSUED} solanaWallet`),
    refreshSession: (caller) => mutation(send, 'refreshSession', {})({}, caller),
    generateServiceToken: mutation(send, 'generateServiceToken', { audience: TEXT }, `${OUTCOME} token`),

    unlinkAuthMethod: mutation(send, 'unlinkAuthMethod', { id: 'ID!' }, `${OUTCOME} token`),
    revokeSession: mutation(send, 'revokeSession', { id: 'ID!' }, OUTCOME),
    logout: mutation(send, 'logout', { everywhere: 'Boolean = false' }, OUTCOME),
    deleteAccount: (caller) => mutation(send, 'deleteAccount', {}, OUTCOME)({}, caller),
  }
}
