import type {
  AuthConfig,
  EmailProof,
  IssuedToken,
  OAuthProof,
  OAuthProvider,
  Purpose,
  RoleCheck,
  Session,
  SolanaProof,
  TokenValidation,
  User,
  WalletProof,
} from './api-types.js'
import {
  ifOlderServer,
  type Merging,
  mutation,
  OUTCOME,
  PURPOSE,
  type Send,
  TEXT,
  WALLET_PROOF,
} from './fields.js'

export type Shapes = Record<'issued' | 'validation' | 'unlinked', object>

export interface TokenAnswers {
  issued: IssuedToken
  validation: TokenValidation
  unlinked: { token: string | null }
}

/** One method per field of the API. The two modes differ in how a caller is named, and in three answers. */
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
  sendEmailVerificationCode(
    input: { email: string; purpose?: Purpose },
    ...caller: Partial<Caller>
  ): Promise<{ blob: string; retryAfterSeconds: number | null }>
  getOAuthLoginUrl(
    input: { provider: OAuthProvider; codeChallenge: string; redirectUrl?: string; purpose?: Purpose },
    ...caller: Partial<Caller>
  ): Promise<{ url: string }>

  authenticateWithSiwe(proof: WalletProof, ...renewing: Renewing): Promise<Answers['issued']>
  authenticateWithSiws(proof: SolanaProof, ...renewing: Renewing): Promise<Answers['issued']>
  authenticateWithEmail(proof: EmailProof, ...renewing: Renewing): Promise<Answers['issued']>
  authenticateWithOAuth(proof: OAuthProof, ...renewing: Renewing): Promise<Answers['issued']>
  linkWallet(proof: WalletProof & Merging, ...caller: Caller): Promise<Answers['issued']>
  linkSolanaWallet(proof: SolanaProof & Merging, ...caller: Caller): Promise<Answers['issued']>
  linkEmail(proof: EmailProof & Merging, ...caller: Caller): Promise<Answers['issued']>
  linkOAuth(proof: OAuthProof & Merging, ...caller: Caller): Promise<Answers['issued']>
  refreshSession(...caller: Caller): Promise<Answers['issued']>
  generateServiceToken(input: { audience: string }, ...caller: Caller): Promise<{ token: string }>

  /** The answer's token or cookie session replaces the current one. It is null if the method had opened it. */
  unlinkAuthMethod(input: { id: string }, ...caller: Caller): Promise<Answers['unlinked']>
  revokeSession(input: { id: string }, ...caller: Caller): Promise<{ success: true }>
  logout(input: { everywhere?: boolean }, ...caller: Caller): Promise<{ success: true }>
  deleteAccount(...caller: Caller): Promise<{ success: true }>
}

type ExtraField =
  | 'sendEmailVerificationCode'
  | 'authenticateWithEmail'
  | 'getOAuthLoginUrl'
  | 'authenticateWithOAuth'
  | 'linkWallet'
  | 'linkEmail'
  | 'linkOAuth'
  | 'checkRole'
  | 'generateServiceToken'
type SolanaField = 'generateSiwsMessage' | 'authenticateWithSiws' | 'linkSolanaWallet'
type AccountField = 'mySessions' | 'unlinkAuthMethod' | 'revokeSession' | 'deleteAccount'

/** A sign-in that is a fresh proof names the session that it renews. */
type Api<Answers extends Shapes> = Operations<[caller?: string], [renewing?: string], Answers>

// The API comes in parts, so that a page starts with only the fields of a wallet's session.
export type ExtraApi<Answers extends Shapes = TokenAnswers> = Pick<Api<Answers>, ExtraField>
export type AccountApi<Answers extends Shapes = TokenAnswers> = Pick<Api<Answers>, AccountField>
export type SolanaApi<Answers extends Shapes = TokenAnswers> = Pick<Api<Answers>, SolanaField>
export type SessionApi<Answers extends Shapes = TokenAnswers> = Omit<
  Api<Answers>,
  ExtraField | AccountField | SolanaField
>

const USER = 'id web3Wallet ensName createdAt authMethods { id type identifier label createdAt }'

export function sessionOperations<Answers extends Shapes = TokenAnswers>(send: Send): SessionApi<Answers> {
  const query = <Field>(field: string, selection: string, caller?: string): Promise<Field> =>
    send({ kind: 'query', field, selection }, caller)
  const withNewer =
    (field: string, selection: string, newer: string) =>
    <Field>(caller?: string): Promise<Field> =>
      query<Field>(field, `${selection} ${newer}`, caller).catch(
        ifOlderServer(() => query(field, selection, caller)),
      )

  return {
    authConfig: withNewer(
      'authConfig',
      'appName chains email oauthProviders walletConnectProjectId',
      'solana',
    ),
    validateToken: (caller) => query('validateToken', 'valid web3Wallet userId authMethod', caller),
    me: withNewer('me', USER, 'roles solanaWallet'),

    // The CAIP-2 form also carries chain ids too large for a GraphQL Int.
    generateSiweMessage: ({ chainId, ...input }, caller) =>
      mutation(
        send,
        'generateSiweMessage',
        { address: TEXT, chain: TEXT, domain: TEXT, ...PURPOSE },
        'message nonce',
      )({ ...input, chain: `eip155:${chainId}` }, caller),
    generateSiweNonce: (input, caller) =>
      mutation(
        send,
        'generateSiweNonce',
        PURPOSE,
        `nonce expiresAt ${input?.withStatement ? 'statement' : ''}`,
      )(input, caller),

    authenticateWithSiwe: mutation(send, 'authenticateWithSiwe', WALLET_PROOF),
    refreshSession: (caller) => mutation(send, 'refreshSession', {})({}, caller),
    logout: mutation(send, 'logout', { everywhere: 'Boolean = false' }, OUTCOME),
  }
}
