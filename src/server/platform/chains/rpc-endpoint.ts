import type { Hex } from 'viem'
import { readAnswer } from '../http/read-answer.js'
import { withoutLogin } from '../http/without-login.js'
import { isEvmFailure, isUnsupportedCall, type RpcError } from './evm-failure.js'

/** Room to deploy a wallet and check a few passkey signatures in Solidity, but not to tie up a node. */
const GAS_CAP = 5_000_000
const BYTES = /^0x(?:[0-9a-f]{2})*$/i
/** Some gateways pass a contract's failure on under one of these. Any other HTTP error is an outage. */
const MAY_CARRY_A_REVERT: readonly number[] = [400, 422, 500]
/** "Limit exceeded" in EIP-1474, and HTTP's status, which some providers put in the body. */
const RATE_LIMIT_CODES: readonly unknown[] = [-32005, 429]

/** A call that runs no code, and that every working node answers. */
export const EMPTY_CALL: CallRequest = { to: `0x${'0'.repeat(40)}`, data: '0x' }

/** The RPC gave no usable answer. The text never holds its URL or its own words, which may repeat a key. */
export class RpcFailure extends Error {
  override readonly name: string = 'RpcFailure'
}

export class RpcTimeout extends RpcFailure {}

/** The RPC is at its rate limit. */
export class RpcBusy extends RpcFailure {
  /** How long it asked to be left alone. */
  readonly retryAfterMs: number

  constructor(message: string, retryAfterMs = 0) {
    super(message)
    this.retryAfterMs = retryAfterMs
  }
}

/** The RPC works, but failed this one call, which may be too large or too costly for it. */
export class RpcDeclined extends RpcFailure {}

class AnswerTooLong extends RpcFailure {}

/** The chain ran the call, and the contract failed or said too much to be read: a real answer. */
export const REVERTED: unique symbol = Symbol('reverted')

export interface RpcOptions {
  fetch: typeof fetch
  timeoutMs: number
}

export interface CallRequest {
  /** Without it, `data` runs as a constructor and its result is returned. */
  to?: string
  data: Hex
  authorizationList?: readonly object[]
  /** In place of the usual cap. */
  gas?: number
}

/** The latest state of a chain. An outage throws RpcFailure. */
export interface ChainState {
  /** Gas is capped. A revert is final: CCIP-Read, where a contract names a URL to fetch, is off. */
  call(request: CallRequest): Promise<Hex | typeof REVERTED>
  getCode(address: string): Promise<Hex>
}

export interface RpcEndpoint extends ChainState {
  /** The only part of the URL that may be shown. */
  host: string
  checkChainId(expected: number): Promise<void>
}

interface RpcAnswer {
  status: number
  result?: unknown
  error?: RpcError | null
}

export function createRpcEndpoint(url: string, options: RpcOptions): RpcEndpoint {
  const { href, login } = withoutLogin(url)
  const headers = { ...login, 'content-type': 'application/json' }

  function send(method: string, params: unknown[]): Promise<RpcAnswer> {
    return post(href, headers, JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }), options)
  }

  async function call(request: CallRequest): Promise<Hex | typeof REVERTED> {
    const answer = await send('eth_call', [
      { ...request, gas: `0x${(request.gas ?? GAS_CAP).toString(16)}` },
      'latest',
    ])
    if (answer.error && isUnsupportedCall(answer.error)) {
      throw new RpcFailure(
        request.to
          ? 'does not support this kind of call'
          : 'runs no call without a `to`, and the chain has no known ERC-6492 verifier: deploy the wallet first',
      )
    }
    return answer.error && isEvmFailure(answer.error, answer.status) ? REVERTED : resultOf(answer, BYTES)
  }

  return {
    host: new URL(url).host,

    async checkChainId(expected: number): Promise<void> {
      const actual = BigInt(resultOf(await send('eth_chainId', []), /^0x[0-9a-f]{1,64}$/i))
      if (actual !== BigInt(expected)) throw new RpcFailure(`serves chain ${actual}, not chain ${expected}`)
    },

    async call(request: CallRequest): Promise<Hex | typeof REVERTED> {
      try {
        return await call(request)
      } catch (error) {
        if (!(error instanceof AnswerTooLong)) throw error
        // A contract can return or revert with megabytes. If the RPC is otherwise well, that is what happened.
        await call(EMPTY_CALL)
        return REVERTED
      }
    },

    async getCode(address: string): Promise<Hex> {
      return resultOf(await send('eth_getCode', [address, 'latest']), BYTES)
    },
  }
}

function resultOf({ status, result, error }: RpcAnswer, shape: RegExp): Hex {
  if (status >= 300) throw httpFailure(status)
  if (error) {
    const problem = `answered JSON-RPC error ${typeof error.code === 'number' ? error.code : 'with no code'}`
    throw RATE_LIMIT_CODES.includes(error.code) ? new RpcBusy(problem) : new RpcFailure(problem)
  }
  if (typeof result !== 'string' || !shape.test(result)) throw new RpcFailure('gave a malformed result')
  return result.toLowerCase() as Hex
}

async function post(
  url: string,
  headers: Record<string, string>,
  body: string,
  { fetch, timeoutMs }: RpcOptions,
): Promise<RpcAnswer> {
  const signal = AbortSignal.timeout(timeoutMs)
  try {
    // A redirect is not followed: only the configured URL is trusted to say who owns a wallet.
    const response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'manual' })
    const { ok, status } = response
    if (!ok && !MAY_CARRY_A_REVERT.includes(status)) {
      await response.body?.cancel()
      if (status !== 429) throw httpFailure(status)
      throw new RpcBusy('answered HTTP 429', 1000 * Number(response.headers.get('retry-after')) || 0)
    }
    return parseAnswer(await readAnswer(response, (problem) => new AnswerTooLong(problem)), status)
  } catch (error) {
    if (error instanceof RpcFailure) throw error
    if (signal.aborted) throw new RpcTimeout(`did not answer within ${timeoutMs} ms`)
    const code = (error as { cause?: { code?: unknown } } | undefined)?.cause?.code
    throw new RpcFailure(`could not be reached${typeof code === 'string' ? ` (${code})` : ''}`)
  }
}

function parseAnswer(text: string, status: number): RpcAnswer {
  try {
    const { result, error } = JSON.parse(text) ?? {}
    return { status, result, error }
  } catch {
    throw status >= 300 ? httpFailure(status) : new RpcFailure('gave an answer that is not JSON')
  }
}

function httpFailure(status: number): RpcFailure {
  return new RpcFailure(`answered HTTP ${status}`)
}
