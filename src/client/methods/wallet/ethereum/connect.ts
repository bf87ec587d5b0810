import type { Parts } from '../../../account/account.js'
import type { IssuedToken, WalletProof } from '../../../api/api-types.js'
import { cancelled, notConnected } from '../../../api/errors.js'
import type { Nonce } from '../../../api/operations.js'
import type { Stop } from '../../../host/host.js'
import type { AuthResult } from '../../../state/auth-result.js'
import type { ConnectedWallet } from '../../../state/auth-state.js'
import { createNonces, type HeldNonce, keepReady } from '../challenges.js'
import type { Signed } from '../signatures.js'
import { toWalletError } from '../wallet-error.js'
import type { Asking, Prompt } from '../wallet-flow.js'
import { keepIfUnsigned, keptKey } from './kept-messages.js'
import { signerOf } from './signer.js'

/** For this long after a request for a nonce has failed, a tap goes to the wallet without one. */
const PAUSE_MS = 15_000

/** ERC-7846: what `wallet_connect` is asked for, beside the accounts. */
interface Capabilities {
  signInWithEthereum: Record<string, string>
}

/** A wallet that has yet to connect. */
export interface Connection {
  /** Asks the wallet to connect, and reports it to the store. Gives the first account's capabilities. */
  connect(capabilities?: Capabilities): Promise<Record<string, unknown> | undefined>
  /** Whether the wallet may be able to sign as it connects. */
  maySign: boolean
  /** The chain that the wallet is on, if that is known before it connects. */
  chainId?: number | undefined
}

export interface Connecting {
  /** Only connects. */
  connect(connection: Connection): Promise<ConnectedWallet>
  /** Connects, and gets a signature in the same prompt where the wallet can give one. */
  prompt(connection: Connection): Prompt<WalletProof>
  /** Keeps a nonce ready for that prompt, while it could be needed and `wanted` holds. */
  prepare(wanted: () => boolean): Stop
}

/** `signInConnected` is the second prompt, for a wallet that has only connected. */
export function createConnecting(
  parts: Parts,
  supports: (chainId: number) => boolean,
  signInConnected: () => Promise<AuthResult>,
): Connecting {
  const { host, storage, store } = parts
  const nonces = createNonces(parts)
  let failedAt = 0

  function capabilities({ chainId: current }: Connection, issued: Nonce): Capabilities | undefined {
    const offered = (store.loaded.config?.chains ?? []).map((chain) =>
      Number(/^eip155:(\d+)$/.exec(chain)?.[1]),
    )
    const chainId = [current, ...offered].find((id) => id && supports(id))
    if (!chainId) return undefined
    return {
      signInWithEthereum: {
        nonce: issued.nonce,
        chainId: `0x${chainId.toString(16)}`,
        version: '1',
        domain: host.page().host,
        uri: host.page().origin,
        statement: issued.statement ?? 'Sign in.',
      },
    }
  }

  async function connect(
    connection: Connection,
    asked?: Capabilities,
  ): Promise<{ wallet: ConnectedWallet; proof?: WalletProof }> {
    let answer: Partial<WalletProof> | undefined
    try {
      answer = (await connection.connect(asked))?.signInWithEthereum as typeof answer
    } catch (cause) {
      const error = toWalletError(cause, 'connect')
      if (!asked || error.code !== 'WALLET_ERROR') throw error
      return connect(connection)
    }
    const { wallet } = store.state
    if (!wallet) throw notConnected()
    const { message, signature } = answer ?? {}
    if (asked && typeof message === 'string' && typeof signature === 'string')
      return { wallet, proof: { message, signature } }
    // A wallet can connect and put its user's refusal to sign in the place of the answer.
    const error = toWalletError(answer)
    if (error.code === 'USER_REJECTED') throw error
    return { wallet }
  }

  /** Without one the wallet can still connect, and the second prompt then reports what is wrong. */
  async function readyNonce(): Promise<HeldNonce | undefined> {
    if (Math.abs(Date.now() - failedAt) < PAUSE_MS) return undefined
    try {
      const [issued] = await Promise.all([nonces('SIGN_IN'), store.until(() => store.loaded.configSettled)])
      return issued
    } catch {
      failedAt = Date.now()
      return undefined
    }
  }

  function prompt(connection: Connection): Prompt<WalletProof> {
    let secondPrompt: Promise<AuthResult> | undefined

    function signInSecondPrompt(): never {
      // That attempt takes over from this one, so the status stays AUTHENTICATING.
      secondPrompt = signInConnected()
      throw cancelled()
    }

    function sign({ offer, signOnce, assertWanted }: Asking<WalletProof>): Promise<IssuedToken> {
      async function ask(): Promise<Signed<WalletProof>> {
        const issued = connection.maySign ? await readyNonce() : undefined
        assertWanted()
        const { wallet, proof } = await connect(connection, issued && capabilities(connection, issued))
        if (issued && proof) {
          issued.usableUntil = 0
          return { proof, signer: signerOf(wallet), resendKeys: issued.resendKeys }
        }
        assertWanted()
        return signInSecondPrompt()
      }

      return signOnce({
        // The wallet that is connected, if any, is another one.
        accepts: () => false,
        ask,
        use: async (signed) =>
          keepIfUnsigned(storage, keptKey(store.state, 'SIGN_IN'), signed)
            ? signInSecondPrompt()
            : offer(signed),
      })
    }

    return { key: connection, sign, finish: (outcome) => secondPrompt ?? outcome }
  }

  function mayBeNeeded(): boolean {
    const { status, token, wallet, walletStatus } = store.state
    return token === null && status !== 'RESTORING' && walletStatus !== 'unknown' && wallet === null
  }

  return {
    connect: async (connection) => (await connect(connection)).wallet,
    prompt,
    prepare: (wanted) => keepReady(parts, () => mayBeNeeded() && wanted(), readyNonce),
  }
}
