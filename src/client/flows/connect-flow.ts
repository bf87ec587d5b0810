import type { IssuedToken, WalletProof } from '../api-types.js'
import { type AuthResult, failure } from '../auth-result.js'
import { follow } from '../follow.js'
import { serverNow } from '../server-clock.js'
import { toWalletError } from '../wallet-error.js'
import type { AuthController } from './auth-controller.js'
import { keepIfUnsigned, keptKey } from './kept-messages.js'
import { prepareAhead } from './prepare-ahead.js'
import { cancelled, prove } from './proofs.js'
import { notConnected } from './wallet-flow.js'

/** A nonce is held for half its life, within these bounds: a newcomer's clock may be far off. */
const MIN_HOLD_MS = 15_000
const MAX_HOLD_MS = 300_000

interface IssuedNonce {
  nonce: string
  statement?: string
}

/** ERC-7846: what `wallet_connect` is asked for, beside the accounts. */
interface Capabilities {
  signInWithEthereum: Record<string, string>
}

export interface Connection {
  /** Asks the wallet to connect, and reports it to the store. Gives the first account's capabilities. */
  connect(capabilities?: Capabilities): Promise<Record<string, unknown> | undefined>
  /** Whether the wallet may be able to sign as it connects. */
  maySign: boolean
  /** The chain that the wallet is on, if that is known before it connects. */
  chainId?: number | undefined
}

export interface ConnectFlow {
  /** Connects and signs in: with one prompt where the wallet can, else with two. */
  signIn(connection: Connection): Promise<AuthResult>
  /** Keeps a nonce ready for that one prompt, while it could be needed and `wanted` holds. */
  prepare(wanted: () => boolean): () => void
}

export function createConnectFlow({ store, wallet, supports }: AuthController): ConnectFlow {
  let nonce: Promise<IssuedNonce | null>
  let usableUntil = 0

  function readyNonce(): Promise<IssuedNonce | null> {
    const now = Date.now()
    if (now < usableUntil) return nonce
    usableUntil = now + MIN_HOLD_MS
    nonce = store.api.generateSiweNonce({ withStatement: true }).then(
      (issued) => {
        const half = (Date.parse(issued.expiresAt) - serverNow(store.storage)) / 2
        if (usableUntil && half > MIN_HOLD_MS) usableUntil = now + Math.min(half, MAX_HOLD_MS)
        return issued
      },
      // The wallet can still connect, and the usual flow then reports what is wrong.
      () => null,
    )
    return nonce
  }

  async function capabilities({ chainId: current }: Connection): Promise<Capabilities | undefined> {
    const [issued] = await Promise.all([readyNonce(), store.until(() => store.loaded.configSettled)])
    const chains = store.loaded.config?.chains ?? []
    const offered = chains.map((chain) => Number(/^eip155:(\d+)$/.exec(chain)?.[1]))
    const chainId = [current, ...offered].find((id) => id && supports(id))
    if (!issued || !chainId) return undefined
    return {
      signInWithEthereum: {
        nonce: issued.nonce,
        chainId: `0x${chainId.toString(16)}`,
        version: '1',
        domain: location.host,
        uri: location.origin,
        statement: issued.statement ?? 'Sign in.',
      },
    }
  }

  async function connect(connection: Connection, asked?: Capabilities): Promise<WalletProof | undefined> {
    let answer: Partial<WalletProof> | undefined
    try {
      answer = (await connection.connect(asked))?.signInWithEthereum as typeof answer
    } catch (cause) {
      const error = toWalletError(cause, 'connect')
      if (!asked || error.code !== 'WALLET_ERROR') throw error
      return connect(connection)
    }
    if (!store.state.wallet) throw notConnected()
    const { message, signature } = answer ?? {}
    if (asked && typeof message === 'string' && typeof signature === 'string') return { message, signature }
    // A wallet can connect and put its user's refusal to sign in the place of the answer.
    const error = toWalletError(answer)
    if (error.code === 'USER_REJECTED') throw error
    return undefined
  }

  /** A saved session needs its wallet back, and no signature. */
  async function resume(connection: Connection): Promise<AuthResult> {
    try {
      await connect(connection)
    } catch (error) {
      return failure(error)
    }
    if (store.state.status === 'AUTHENTICATED') return store.signedIn()
    return wallet.authenticate(store.state.wallet?.address ?? '')
  }

  async function signIn(connection: Connection): Promise<AuthResult> {
    await store.until(({ status }) => status !== 'RESTORING')
    if (store.state.token !== null) return resume(connection)

    let secondPrompt: Promise<AuthResult> | undefined
    async function redeem(assertWanted: () => void): Promise<IssuedToken> {
      const asked = connection.maySign ? await capabilities(connection) : undefined
      assertWanted()
      const proof = await connect(connection, asked)
      assertWanted()
      if (proof) {
        usableUntil = 0
        if (!keepIfUnsigned(store, keptKey(store, 'SIGN_IN'), proof))
          return store.api.authenticateWithSiwe(proof)
      }
      // That attempt takes over from this one, so the status stays AUTHENTICATING.
      secondPrompt = wallet.prove('SIGN_IN')
      throw cancelled()
    }
    const result = await prove(store, { intent: 'SIGN_IN', method: 'wallet', redeem })
    return secondPrompt ?? result
  }

  function mayBeNeeded(): boolean {
    const { status, token, wallet, walletStatus } = store.state
    return token === null && status !== 'RESTORING' && walletStatus !== 'unknown' && wallet === null
  }

  return {
    signIn,
    prepare: (wanted) =>
      follow(
        store,
        () => mayBeNeeded() && wanted(),
        () => prepareAhead(readyNonce),
      ),
  }
}
