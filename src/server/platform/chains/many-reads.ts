import { blockOrder, type Read, type ReadResult, type ReadResults } from './reads.js'
import { type ChainState, REVERTED, RpcFailure } from './rpc-endpoint.js'

/** many-reads.yul, which also gives the format of what goes in and comes out. */
export const BYTECODE =
  '60cb38038060cb600039428152436020820152604081019060005b8181106028575b5080910390f35b80519263ffffffff8460401c169361ffff8160301c169461753060c88685030201915a926127108101841060c15783039082821160b5575b602090886001870191601a89019060601c85fa60203d1090151792600882048203905a900311609c575b50509060219181530192601a0101601a565b9091501060af576021906002909138608a565b92506021565b90506020829190506060565b505050509250602156'

const ANSWER = /^0x(.{64})(.{64})((?:0[012].{64})*)$/

export async function readMany(chain: ChainState, reads: Read[], gas: number): Promise<ReadResults> {
  const answer = await chain.call({ data: `0x${BYTECODE}${reads.map(encodeRead).join('')}`, gas })
  const [, timestamp, number, packed] = (answer !== REVERTED && ANSWER.exec(answer)) || []
  const results = packed?.match(/.{66}/g) ?? []
  if (packed === undefined || results.length > reads.length)
    throw new RpcFailure('gave a result that the call cannot have returned')
  return {
    block: blockOrder(BigInt(`0x${timestamp}`), BigInt(`0x${number}`)),
    results: results.map(decodeResult),
  }
}

function encodeRead({ to, gas, data }: Read): string {
  const hex = (value: number, bytes: number): string => value.toString(16).padStart(2 * bytes, '0')
  return to.slice(2).toLowerCase() + hex(gas, 4) + hex(data.length / 2 - 1, 2) + data.slice(2)
}

function decodeResult(result: string): ReadResult {
  if (result.startsWith('00')) return BigInt(`0x${result}`)
  return result.startsWith('01') ? 'failed' : 'out of gas'
}
