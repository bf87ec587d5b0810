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
import { toClientError } from './errors.js'
import type { Arguments, Send } from './graphql-request.js'

type Shapes = Record<'issued' | 'validation' | 'unlinked', object>

/** `merge` takes the method from the account that has it, and ends that account. */
export type Merging = { merge?: boolean }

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

/** The API as the client itself calls it. A sign-in that is a fresh proof names the session that it renews. */
export type Api<Answers extends Shapes = TokenAnswers> = Operations<
  [caller?: string],
  [renewing?: string],
  Answers
>

type Query = <Field>(caller?: string) => Promise<Field>
type Mutation = <Field>(variables?: object, caller?: string) => Promise<Field>

const TEXT = 'String!'
const PURPOSE = { purpose: 'Purpose = SIGN_IN' }
const MERGE = { merge: 'Boolean' }
const WALLET_PROOF = { message: TEXT, signature: TEXT }
const SOLANA_PROOF = { ...WALLET_PROOF, signedMessage: 'String' }
const EMAIL_PROOF = { email: TEXT, code: TEXT, blob: TEXT }
const OAUTH_PROOF = { code: TEXT, codeVerifier: TEXT }
const SIWE_REQUEST = { address: TEXT, chain: TEXT, domain: TEXT, ...PURPOSE }
const SIWS_REQUEST = { address: TEXT, domain: TEXT, ...PURPOSE }
const OAUTH_REQUEST = { provider: 'OAuthProvider!', codeChallenge: TEXT, redirectUrl: 'String', ...PURPOSE }

const OUTCOME = 'success error errorCode retryAfterSeconds'
const ISSUED = `${OUTCOME} token web3Wallet chains`
const MERGE_OFFER = 'mergeOffer { type identifier label createdAt }'
const CONFIG = 'appName chains email oauthProviders walletConnectProjectId'
const USER = 'id web3Wallet ensName createdAt authMethods { id type identifier label createdAt }'
const SESSION = 'id current authMethod userAgent createdAt expiresAt'
const ROLE_CHECK = 'role granted needs { kind name contract chain chainName tokenId min }'

/** A server from before roles, merging and Solana refuses a query that names them, and is then asked without. */
function ifOlderServer<Field>(ask: () => Promise<Field>): (error: unknown) => Promise<Field> {
  return (error) => (toClientError(error).code === 'INVALID_INPUT' ? ask() : Promise.reject(error))
}

export function operations<Answers extends Shapes = TokenAnswers>(send: Send): Api<Answers> {
  function query(field: string, selection: string, newer?: string): Query {
    return (caller) => {
      const ask = (selection: string): Promise<never> => send({ kind: 'query', field, selection }, caller)
      return newer ? ask(`${selection} ${newer}`).catch(ifOlderServer(() => ask(selection))) : ask(selection)
    }
  }

  function mutation(field: string, types: Arguments, selection = ISSUED): Mutation {
    return (variables, caller) => send({ kind: 'mutation', field, types, selection, variables }, caller)
  }

  function link(field: string, types: Arguments): <Field>(proof: Merging, caller?: string) => Promise<Field> {
    return (proof, caller) => {
      const asked = mutation(field, { ...types, ...MERGE }, `${ISSUED} ${MERGE_OFFER}`)<never>(proof, caller)
      return proof.merge
        ? asked
        : asked.catch(ifOlderServer(() => mutation(field, types)<never>(proof, caller)))
    }
  }

  const siweMessage = mutation('generateSiweMessage', SIWE_REQUEST, 'message nonce')

  return {
    authConfig: query('authConfig', CONFIG, 'solana'),
    validateToken: query('validateToken', 'valid web3Wallet userId authMethod'),
    me: query('me', USER, 'roles solanaWallet'),
    mySessions: query('mySessions', SESSION),
    checkRole: (variables, caller) =>
      send(
        { kind: 'query', field: 'checkRole', types: { role: TEXT }, selection: ROLE_CHECK, variables },
        caller,
      ),

    // The CAIP-2 form also carries chain ids too large for a GraphQL Int.
    generateSiweMessage: ({ chainId, ...input }, caller) =>
      siweMessage({ ...input, chain: `eip155:${chainId}` }, caller),
    generateSiwsMessage: mutation('generateSiwsMessage', SIWS_REQUEST, 'message nonce'),
    generateSiweNonce(input, caller): Promise<never> {
      const selection = `nonce expiresAt ${input?.withStatement ? 'statement' : ''}`
      return mutation('generateSiweNonce', PURPOSE, selection)(input, caller)
    },
    sendEmailVerificationCode: mutation(
      'sendEmailVerificationCode',
      { email: TEXT, ...PURPOSE },
      `${OUTCOME} blob`,
    ),
    getOAuthLoginUrl: mutation('getOAuthLoginUrl', OAUTH_REQUEST, `${OUTCOME} url`),

    authenticateWithSiwe: mutation('authenticateWithSiwe', WALLET_PROOF),
    authenticateWithSiws: mutation('authenticateWithSiws', SOLANA_PROOF, `${ISSUED} solanaWallet`),
    authenticateWithEmail: mutation('authenticateWithEmail', EMAIL_PROOF),
    authenticateWithOAuth: mutation('authenticateWithOAuth', OAUTH_PROOF),
    linkWallet: link('linkWallet', WALLET_PROOF),
    linkSolanaWallet: mutation(
      'linkSolanaWallet',
      { ...SOLANA_PROOF, ...MERGE },
      `${ISSUED} solanaWallet ${MERGE_OFFER}`,
    ),
    linkEmail: link('linkEmail', EMAIL_PROOF),
    linkOAuth: link('linkOAuth', OAUTH_PROOF),
    refreshSession: (caller) => mutation('refreshSession', {})({}, caller),
    generateServiceToken: mutation('generateServiceToken', { audience: TEXT }, `${OUTCOME} token`),

    unlinkAuthMethod: mutation('unlinkAuthMethod', { id: 'ID!' }, `${OUTCOME} token`),
    revokeSession: mutation('revokeSession', { id: 'ID!' }, OUTCOME),
    logout: mutation('logout', { everywhere: 'Boolean = false' }, OUTCOME),
    deleteAccount: (caller) => mutation('deleteAccount', {}, OUTCOME)({}, caller),
  }
}
