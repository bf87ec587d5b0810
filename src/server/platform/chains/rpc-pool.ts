import { setTimeout as sleep } from 'node:timers/promises'
import { AuthError } from '../../../shared/errors.js'
import type { Logger } from '../observability/logger.js'
import { createLimiter, Overloaded } from './limiter.js'
import {
  type ChainState,
  createRpcEndpoint,
  RpcBusy,
  RpcDeclined,
  type RpcEndpoint,
  RpcFailure,
  type RpcOptions,
  RpcTimeout,
} from './rpc-endpoint.js'

const CHAIN_ID_TRUSTED_MS = 5 * 60_000
const SLOW_RPC_DEMOTED_MS = 30_000
/** The pauses between them double, and together take most of the default timeout. */
const MAX_RETRIES = 4
const FIRST_PAUSE_MS = 150

export interface RpcPoolOptions extends RpcOptions {
  chainId: number
  urls: readonly string[]
  maxRunning: number
  maxWaiting: number
  /** After a rate limit. */
  maxRetries?: number
  /** Saves a round trip. The result is still used only once the chain id has passed. */
  readsDuringCheck?: boolean
  clock: () => number
  logger: Logger
}

export interface RpcPool {
  /**
   * Runs `read` against each RPC in turn until it ends without an RpcFailure, and again, within the timeout,
   * against those that were at their rate limit. Else RpcDeclined if one threw that, or RPC_UNAVAILABLE.
   */
  read<T>(read: (chain: ChainState) => Promise<T>): Promise<T>
}

interface Member {
  endpoint: RpcEndpoint
  chainIdCheck: { passed: Promise<void>; until: number } | undefined
  demotedUntil: number
}

export function createRpcPool(options: RpcPoolOptions): RpcPool {
  const { chainId, clock, logger, maxRetries = MAX_RETRIES } = options
  const limit = createLimiter({ ...options, maxWaitMs: options.timeoutMs })
  const members = options.urls.map(
    (url: string): Member => ({
      endpoint: createRpcEndpoint(url, options),
      chainIdCheck: undefined,
      demotedUntil: 0,
    }),
  )

  /** An RPC that timed out goes last for a while, or every sign-in would wait for it again. */
  function inOrder(): Member[] {
    const now = clock()
    return members.toSorted(
      (a: Member, b: Member): number => Number(a.demotedUntil > now) - Number(b.demotedUntil > now),
    )
  }

  function checkChainId(member: Member): Promise<void> {
    if (!member.chainIdCheck || member.chainIdCheck.until <= clock()) {
      const passed = member.endpoint.checkChainId(chainId)
      member.chainIdCheck = { passed, until: clock() + CHAIN_ID_TRUSTED_MS }
      passed.catch((): void => {
        member.chainIdCheck = undefined
      })
    }
    return member.chainIdCheck.passed
  }

  async function readFrom<T>(member: Member, read: (chain: ChainState) => Promise<T>): Promise<T> {
    const checked = checkChainId(member)
    if (!options.readsDuringCheck) await checked
    return (await Promise.all([checked, read(member.endpoint)]))[1]
  }

  function noteFailure(member: Member, error: RpcFailure): void {
    // What comes back after an outage may be another node.
    if (!(error instanceof RpcBusy)) member.chainIdCheck = undefined
    if (error instanceof RpcTimeout) member.demotedUntil = clock() + SLOW_RPC_DEMOTED_MS
    logger.warn({ event: 'rpc_failed', chainId, host: member.endpoint.host }, `The RPC ${error.message}`)
  }

  async function readFromAny<T>(read: (chain: ChainState) => Promise<T>): Promise<T> {
    const deadline = performance.now() + options.timeoutMs
    let candidates = inOrder()
    for (let round = 0; candidates.length > 0; round++) {
      const busy: Member[] = []
      let declined: RpcDeclined | undefined
      // With jitter, so that calls which were turned away together do not come back together.
      let pauseMs = FIRST_PAUSE_MS * 2 ** round * (1 + Math.random() / 2)
      for (const member of candidates) {
        // A smaller call may do, and is quicker than waiting for an RPC that has timed out.
        if (declined && member.demotedUntil > clock()) break
        try {
          return await readFrom(member, read)
        } catch (error) {
          if (!(error instanceof RpcFailure)) throw error
          if (error instanceof RpcDeclined) declined = error
          else noteFailure(member, error)
          if (!(error instanceof RpcBusy) || performance.now() + error.retryAfterMs > deadline) continue
          busy.push(member)
          pauseMs = Math.max(pauseMs, error.retryAfterMs)
        }
      }
      if (declined) throw declined
      candidates = round < maxRetries && performance.now() + pauseMs < deadline ? busy : []
      if (candidates.length > 0) await sleep(pauseMs)
    }
    throw new AuthError('RPC_UNAVAILABLE', `Chain ${chainId} cannot be reached just now. Try again shortly.`)
  }

  return {
    async read<T>(read: (chain: ChainState) => Promise<T>): Promise<T> {
      try {
        return await limit((): Promise<T> => readFromAny(read))
      } catch (error) {
        if (!(error instanceof Overloaded)) throw error
        const message = `Too many checks are waiting on chain ${chainId}. Try again shortly.`
        throw new AuthError('RPC_UNAVAILABLE', message, { cause: error })
      }
    },
  }
}
