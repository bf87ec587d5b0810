import type { AuthConfig, Purpose, RoleCheck, Session, SolanaProof, User, WalletProof } from './api-types.js'
import { type Calls, challenge, ISSUED, link, mutation, OUTCOME, query, signIn, TEXT } from './fields.js'

type Message = { message: string; nonce: string }
type MessageRequest = { address: string; domain: string; purpose?: Purpose }
/** `withStatement` also asks for the statement that the server would write, which an older server does not have. */
type NonceRequest = { purpose?: Purpose; withStatement?: boolean }

export interface Nonce {
  nonce: string
  expiresAt: string
  statement?: string
}

const WALLET_PROOF = { message: TEXT, signature: TEXT }
const SOLANA_PROOF = { ...WALLET_PROOF, signedMessage: 'String' }
const MESSAGE_REQUEST = { address: TEXT, domain: TEXT }

const CONFIG = 'appName chains email oauthProviders walletConnectProjectId'
const USER = 'id web3Wallet ensName createdAt authMethods { id type identifier label createdAt }'
const ROLE_CHECK = 'role granted needs { kind name contract chain chainName tokenId min }'

const siweMessage = challenge<[input: MessageRequest & { chainId: number }], Message>(
  { ...MESSAGE_REQUEST, chain: TEXT },
  'message nonce',
)
// The CAIP-2 form also carries chain ids too large for a GraphQL Int.
siweMessage.adapt = ({ chainId, ...input }) => ({ variables: { ...input, chain: `eip155:${chainId}` } })

const nonce = challenge<[input?: NonceRequest], Nonce>({}, 'nonce expiresAt')
nonce.adapt = (input) => (input?.withStatement ? { selection: `${nonce.selection} statement` } : {})

/** The fields for sessions, accounts and wallets. Each other way in brings its own. */
export const FIELDS = {
  authConfig: query<AuthConfig, 'nobody'>(CONFIG, 'solana', 'passkeyRpId'),
  validateToken: query<'validation'>('valid web3Wallet userId authMethod'),
  me: query<User>(USER, 'roles solanaWallet'),
  mySessions: query<Session[]>('id current authMethod userAgent createdAt expiresAt'),
  checkRole: {
    ...mutation<[input: { role: string }], RoleCheck>({ role: TEXT }, ROLE_CHECK),
    kind: 'query' as const,
  },

  generateSiweMessage: siweMessage,
  generateSiwsMessage: challenge<[input: MessageRequest], Message>(MESSAGE_REQUEST, 'message nonce'),
  generateSiweNonce: nonce,
  authenticateWithSiwe: signIn<WalletProof>(WALLET_PROOF),
  authenticateWithSiws: signIn<SolanaProof>(SOLANA_PROOF, `${ISSUED} solanaWallet`),
  linkWallet: link<WalletProof>(WALLET_PROOF),
  linkSolanaWallet: link<SolanaProof>(SOLANA_PROOF, `${ISSUED} solanaWallet`),

  refreshSession: mutation<[], 'issued'>(undefined, ISSUED),
  generateServiceToken: mutation<[input: { audience: string }], { token: string }>(
    { audience: TEXT },
    `${OUTCOME} token`,
  ),
  /** The answer's token or cookie session replaces the current one. It is null if the method had opened it. */
  unlinkAuthMethod: mutation<[input: { id: string }], 'unlinked'>({ id: 'ID!' }, `${OUTCOME} token`),
  revokeSession: mutation<[input: { id: string }]>({ id: 'ID!' }),
  logout: mutation<[input: { everywhere?: boolean }]>({ everywhere: 'Boolean = false' }),
  deleteAccount: mutation<[]>(),
}

export type Api = Calls<typeof FIELDS>
