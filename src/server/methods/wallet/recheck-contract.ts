import type { Identity } from '../../core/accounts/proof.js'
import type { Lapse } from '../../core/interfaces/sign-in-method.js'
import type { ChainReader } from '../../platform/chains/chain-reader.js'
import { keepRecent } from '../../platform/recent.js'

const ASKS_PER_MINUTE = 3
const MAX_REMEMBERED_SESSIONS = 20_000

interface Asked {
  until: number
  times: number
  accepts: Promise<boolean>
}

/**
 * A contract's owners can change, so it is asked again about the signature that opened a session. A session that
 * asks in a loop gets the last answer, or it could spend the RPC's allowance for everyone.
 */
export function createContractRecheck(
  chains: ChainReader,
  clock: () => number,
): (identity: Identity) => Promise<Lapse | undefined> {
  const asked = keepRecent<Asked>(MAX_REMEMBERED_SESSIONS)

  function sparingly(key: string, ask: () => Promise<boolean>): Promise<boolean> {
    const last = asked.get(key)
    const { until, times } = last && last.until > clock() ? last : { until: clock() + 60_000, times: 0 }
    if (last && times >= ASKS_PER_MINUTE) return last.accepts
    const accepts = ask()
    asked.set(key, { until, times: times + 1, accepts })
    // After an outage the session may ask again at once, since it has no answer to go on with.
    accepts.catch(() => asked.get(key)?.accepts === accepts && asked.delete(key))
    return accepts
  }

  return async ({ identifier: address, wallet }) => {
    if (!wallet?.contractProof) return undefined
    const { chainId, contractProof } = wallet
    const [hash, signature] = [
      Buffer.from(contractProof.hash, 'hex'),
      Buffer.from(contractProof.signature, 'hex'),
    ]
    const ask = (): Promise<boolean> => chains.isValidContractSignature({ chainId, address, hash, signature })
    if (await sparingly(contractProof.hash, ask)) return undefined
    return {
      reason: 'wallet_owner_changed',
      message: 'The wallet no longer accepts the signature that opened this session.',
    }
  }
}
