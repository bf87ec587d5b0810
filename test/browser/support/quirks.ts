import type { BrowserContext } from 'playwright-core'
import type { TestSolanaWallet } from './solana-wallet.js'
import { installDeadWallet, type TestWallet } from './wallet.js'

export interface Quirk {
  /** Completes "a wallet that …". */
  that: string
  /** Fields to set on the stand-in. A row has one of these two. */
  ethereum?: Partial<TestWallet>
  solana?: Partial<TestSolanaWallet> & { signIn: boolean }
  /** The windows that the first sign-in opens. */
  windows: string[]
  /** The same on the plain client, where they differ. */
  plainWindows?: string[]
  /** Whether the proof carries a `signedMessage`. */
  passesEnvelopeOn?: boolean
  /** Runs before the wallet is installed. */
  beside?(context: BrowserContext): Promise<unknown>
}

const TWO_PROMPTS = ['eth_requestAccounts', 'personal_sign']
const CONNECT_AND_SIGN = ['connect', 'signMessage']
const oneByte = () => Buffer.of(0)

/** Each row is run through sign-in, reload, switch and logout, by test/browser/quirks.test.ts. */
export const QUIRKS: Quirk[] = [
  { that: 'keeps to EIP-1193', ethereum: {}, windows: TWO_PROMPTS },
  { that: 'sends no events', ethereum: { sendsEvents: false }, windows: TWO_PROMPTS },
  { that: 'gives a CAIP-2 chain id', ethereum: { spellChain: (id) => `eip155:${id}` }, windows: TWO_PROMPTS },
  {
    that: 'gives its chain as a number, and ends a signature in 0 or 1 as a Ledger does',
    ethereum: {
      spellChain: (id) => id,
      spellSignature: (signature) => signature.replace(/1b$/, '00').replace(/1c$/, '01'),
    },
    windows: TWO_PROMPTS,
  },
  { that: 'never answers eth_chainId', ethereum: { ignores: ['eth_chainId'] }, windows: TWO_PROMPTS },
  {
    that: 'has wallet_connect, and leaves its sign-in capability unanswered',
    ethereum: { walletConnect: 'connects' },
    windows: TWO_PROMPTS,
    plainWindows: ['wallet_connect', 'personal_sign'],
  },
  { that: 'is beside one that never answers', ethereum: {}, beside: installDeadWallet, windows: TWO_PROMPTS },
  {
    that: 'is beside one that never answers, which wagmi asks first',
    ethereum: {},
    async beside(context) {
      await installDeadWallet(context)
      await context.addInitScript(
        `try { localStorage['wagmi.recentConnectorId'] = '"dead.wallet"' } catch {}`,
      )
    },
    windows: TWO_PROMPTS,
  },

  { that: 'has solana:signIn', solana: { signIn: true }, windows: ['signIn'] },
  {
    that: 'has solana:signIn on a Ledger',
    solana: { signIn: true, envelope: 'v0' },
    windows: ['signIn'],
    passesEnvelopeOn: true,
  },
  {
    that: 'has only solana:signMessage, on a Ledger',
    solana: { signIn: false, envelope: 'v0' },
    windows: CONNECT_AND_SIGN,
    passesEnvelopeOn: true,
  },
  {
    that: 'has only solana:signMessage, and sends no events',
    solana: { signIn: false, sendsEvents: false },
    windows: CONNECT_AND_SIGN,
  },
  {
    that: 'lists solana:signIn and does not have it, as reported of Trust',
    solana: { signIn: true, signInError: { message: 'Method not implemented.' } },
    windows: CONNECT_AND_SIGN,
  },
  {
    that: 'reports the bare text and signs the legacy envelope, as reported of Phantom with a Nano S',
    solana: { signIn: true, envelope: 'legacy', reports: (_, text) => Buffer.from(text) },
    windows: ['signIn'],
  },
  {
    that: 'reports one byte as the signed message, as reported of Nightly',
    solana: { signIn: false, reports: oneByte },
    windows: CONNECT_AND_SIGN,
  },
  {
    that: 'reports one byte from solana:signIn',
    solana: { signIn: true, reports: oneByte },
    windows: ['signIn'],
  },
]
