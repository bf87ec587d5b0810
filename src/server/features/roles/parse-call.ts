import { randomBytes } from 'node:crypto'
import type { AbiFunction, AbiParameter } from 'viem'
import { quote } from '../../../shared/quote.js'
import { readAddress } from '../../../siwe/address.js'
import { loadViem, type Viem } from '../../platform/chains/load-viem.js'
import { BadValue } from '../../platform/config/reader.js'
import { type Asset, toWord } from './asset.js'

const WALLET = '$wallet'
const EXAMPLE = '"isOwner(address) returns (bool)"'
const MAX_CALLDATA_BYTES = 1024

export type Call = Pick<Asset, 'function' | 'calldata' | 'bits' | 'signed'>

/** The "function" and "args" of a `call` rule. Throws BadValue. */
export async function parseCall(signature: string | undefined, args: unknown = [WALLET]): Promise<Call> {
  if (signature === undefined) throw new BadValue(`needs a "function", such as ${EXAMPLE}`)
  const viem = await loadViem()
  const item = parseFunction(viem, signature)
  const result = parseResult(item.outputs)
  if (!Array.isArray(args) || args.length !== item.inputs.length) {
    const types = item.inputs.map(({ type }) => type).join(', ') || 'none'
    throw new BadValue(
      `needs "args" with a value for each parameter of ${item.name} (${types}), and "${WALLET}" for the user's address`,
    )
  }
  if (!args.includes(WALLET))
    throw new BadValue(`needs "${WALLET}" in "args", or the answer would be the same for everyone`)

  // Encoded once, around an address that no other argument can contain.
  const marker = `0x${randomBytes(20).toString('hex')}`
  const values = item.inputs.map((input, index) => parseArgument(viem, input, args[index], marker))
  const data = viem.encodeFunctionData({ abi: [item], args: values }).slice(2)
  if (data.length > 2 * MAX_CALLDATA_BYTES)
    throw new BadValue(`has "args" that take over ${MAX_CALLDATA_BYTES} bytes`)
  return { function: item.name, calldata: data.toLowerCase().split(toWord(marker)), ...result }
}

function parseFunction(viem: Viem, signature: string): AbiFunction {
  try {
    const written: string = `function ${signature.replace(/^function\s+/, '').replace(/\s+/g, ' ')}`
    return viem.parseAbiItem(written) as AbiFunction
  } catch {
    throw new BadValue(`needs a "function" such as ${EXAMPLE}, not ${quote(signature)}`)
  }
}

function parseResult([output, second]: readonly AbiParameter[]): Pick<Call, 'bits' | 'signed'> {
  const [type, bits = 1] = /^(?:bool|u?int(\d+))$/.exec(output?.type ?? '') ?? []
  if (type && !second) return { bits: Number(bits), signed: type.startsWith('int') }
  const hint = type ? ': to use the first of several results, name only that one' : ''
  throw new BadValue(
    `needs a "function" that ends in "returns (bool)" or "returns (uint256)", or in the type of number that it really gives${hint}`,
  )
}

function parseArgument(viem: Viem, input: AbiParameter, given: unknown, marker: string): unknown {
  const { type } = input
  if (!/^(address|bool|string|bytes\d*|u?int\d+)$/.test(type))
    throw new BadValue(`has a parameter of type ${type}, but arrays and tuples are not supported`)
  if (given === WALLET) {
    if (type === 'address') return marker
    throw new BadValue(`has "${WALLET}" in "args" for a parameter of type ${type}, not address`)
  }
  if (type === 'address' && typeof given === 'string')
    return readAddress(given, (cause) => new BadValue(`has a bad address in "args": its ${cause}`))
  try {
    const value = toValue(type, given)
    // It checks sizes and ranges.
    viem.encodeAbiParameters([input], [value])
    return value
  } catch {
    const hint =
      typeof given === 'number' && given > Number.MAX_SAFE_INTEGER ? ': write it out in quotes' : ''
    throw new BadValue(`has ${quote(String(given))} in "args", which is no ${type}${hint}`)
  }
}

/** Strict, since viem would pad a cut byte, and BigInt takes "" for zero. */
function toValue(type: string, given: unknown): unknown {
  const text = typeof given === 'string' ? given : undefined
  if (type.includes('int') && (Number.isSafeInteger(given) || /^(-?\d+|0x[\da-f]+)$/i.test(text ?? '')))
    return BigInt(given as number | string)
  if (type.startsWith('bytes') && /^0x([\da-f]{2})*$/i.test(text ?? '')) return text
  if (type === 'string' ? text !== undefined : type === 'bool' && typeof given === 'boolean') return given
  throw new TypeError(`no ${type}`)
}
