import type { Hex } from 'viem'
import { loadChainDefinition, loadViem } from './load-viem.js'
import { blockOrder, type Read, type ReadResult, type ReadResults } from './reads.js'
import { type ChainState, REVERTED, RpcFailure } from './rpc-endpoint.js'

export const MULTICALL3 = '0xcA11bde05977b3631167028862bE2a173976CA11'
const GET_CURRENT_BLOCK_TIMESTAMP: Hex = '0x0f28c97d'
const GET_BLOCK_NUMBER: Hex = '0x42cbb15c'
const WORD_LENGTH = 66

/** Through the chain's own Multicall3, which caps no read: one that is too costly can fail the whole call. */
export async function readByMulticall3(
  chain: ChainState,
  chainId: number,
  reads: Read[],
  gas: number,
): Promise<ReadResults> {
  const [viem, definition] = await Promise.all([loadViem(), loadChainDefinition(chainId)])
  const to = definition?.contracts?.multicall3?.address ?? MULTICALL3
  const calls = [{ to, data: GET_CURRENT_BLOCK_TIMESTAMP }, { to, data: GET_BLOCK_NUMBER }, ...reads].map(
    (read) => ({ target: read.to, callData: read.data, allowFailure: true }),
  )
  const aggregate3 = { abi: viem.multicall3Abi, functionName: 'aggregate3' } as const
  const data = await chain.call({ to, gas, data: viem.encodeFunctionData({ ...aggregate3, args: [calls] }) })
  try {
    const answers = data === REVERTED ? [] : viem.decodeFunctionResult({ ...aggregate3, data })
    const [timestamp, number, ...results] = answers.map(
      ({ success, returnData }): ReadResult =>
        success && returnData.length >= WORD_LENGTH ? BigInt(returnData.slice(0, WORD_LENGTH)) : 'failed',
    )
    if (typeof timestamp === 'bigint' && typeof number === 'bigint' && results.length === reads.length)
      return { block: blockOrder(timestamp, number), results }
  } catch {
    // Refused below.
  }
  throw new RpcFailure('gave a result that Multicall3 cannot have returned')
}
