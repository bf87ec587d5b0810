import { isJsonObject } from '../../../shared/json-object.js'
import { quote } from '../../../shared/quote.js'
import { readAddress } from '../../../siwe/address.js'
import { BadValue } from '../../platform/config/reader.js'
import { type Asset, toWord } from './asset.js'
import { type Call, parseCall } from './parse-call.js'
import type { HoldingRule, ListRule, Members, Rule } from './rules.js'

const MAX_NAME_LENGTH = 100
const FIELDS = {
  erc20: ['chain', 'min', 'name'],
  erc721: ['chain', 'min', 'name'],
  erc1155: ['chain', 'id', 'min', 'name'],
  call: ['chain', 'function', 'args', 'min', 'name'],
  list: ['chain', 'column', 'name'],
  members: ['chain', 'name'],
  all: [],
} satisfies Record<string, string[]>

type Kind = keyof typeof FIELDS
type Fields = Record<string, unknown>

/** What a rule can refer to. Each throws BadValue. */
export interface RuleContext {
  chain(nameOrId: string): Promise<{ id: number; name: string; hasRpc: boolean }>
  member(text: string): string
  list(file: string, column: string | undefined): Promise<Members>
}

/** The rules that must all pass for this one to. What is wrong goes into `problems`, under the rule's place. */
export async function parseRule(
  given: unknown,
  place: string,
  context: RuleContext,
  problems: string[],
): Promise<Rule[]> {
  try {
    if (!isJsonObject(given)) throw new BadValue('must be an object, such as { "list": "team.csv" }')
    const kind = kindOf(given)
    if (kind === 'list' || kind === 'members') return [await parseList(given, place, context)]
    if (kind !== 'all') return [await parseHolding(given, kind, place, context)]

    if (!Array.isArray(given.all) || given.all.length === 0)
      throw new BadValue('needs a list of one or more rules in "all"')
    const rules: Rule[] = []
    for (const [index, inner] of given.all.entries())
      rules.push(...(await parseRule(inner, `${place}.${index + 1}`, context, problems)))
    return rules
  } catch (error) {
    if (!(error instanceof BadValue)) throw error
    problems.push(`${place} ${error.message}.`)
    return []
  }
}

function kindOf(rule: Fields): Kind {
  const names = Object.keys(rule).filter((name) => rule[name] !== undefined)
  const [kind, second] = names.filter((name): name is Kind => Object.hasOwn(FIELDS, name))
  if (!kind) throw new BadValue(`needs one of ${Object.keys(FIELDS).map(quote).join(', ')}`)
  if (second) throw new BadValue(`has both "${kind}" and "${second}": make them two rules`)
  // A misspelt "min" would otherwise let in everyone who holds a speck.
  const known: string[] = [kind, ...FIELDS[kind]]
  const unknown = names.find((name) => !known.includes(name))
  if (unknown === undefined) return kind
  throw new BadValue(`has the field ${quote(unknown)}, but takes only ${known.map(quote).join(', ')}`)
}

async function parseHolding(
  rule: Fields,
  field: 'erc20' | 'erc721' | 'erc1155' | 'call',
  place: string,
  context: RuleContext,
): Promise<HoldingRule> {
  const kind = field.toUpperCase() as Asset['kind']
  const contract = readAddress(
    text(rule, field) ?? '',
    (cause) => new BadValue(`has a bad contract: its ${cause}`),
  )
  const written = numeral(rule, 'chain')
  if (written === undefined) throw new BadValue('needs a "chain", such as "base" or 8453')
  const chain = await context.chain(written)
  if (!chain.hasRpc) throw new BadValue(`needs an RPC for chain ${chain.id}: set WEB3_RPC_${chain.id}`)

  const tokenId = kind === 'ERC1155' ? parseTokenId(numeral(rule, 'id')) : undefined
  const call = kind === 'CALL' ? await parseCall(text(rule, 'function'), rule.args) : balanceOf(tokenId)
  const min = parseMin(numeral(rule, 'min'), kind)
  if (min && call.bits === 1) throw new BadValue('has a "min", but its function returns a bool')
  const needsDecimals = kind === 'ERC20' && min !== undefined
  return {
    place,
    chainId: chain.id,
    min,
    asset: {
      key: [kind, contract, call.calldata, call.bits, call.signed, needsDecimals].join(),
      kind,
      contract: contract as Asset['contract'],
      ...call,
      needsDecimals,
    },
    shown: {
      kind,
      name: parseName(rule),
      contract,
      chain: `eip155:${chain.id}`,
      chainName: chain.name,
      tokenId: tokenId?.toString(),
      function: kind === 'CALL' ? call.function : undefined,
      min,
    },
  }
}

/** With the selectors written out, so that a token's rule need not load viem. */
function balanceOf(tokenId: bigint | undefined): Call {
  const calldata = tokenId === undefined ? ['70a08231', ''] : ['00fdd58e', toWord(tokenId)]
  return { function: 'balanceOf', calldata, bits: 256 }
}

async function parseList(rule: Fields, place: string, context: RuleContext): Promise<ListRule> {
  const chain = numeral(rule, 'chain')
  const chainId = chain === undefined ? undefined : (await context.chain(chain)).id
  const common = { place, chainId, shown: { kind: 'LIST', name: parseName(rule) } } as const
  const file = text(rule, 'list')
  if (file !== undefined)
    return { ...common, file, members: await context.list(file, numeral(rule, 'column')) }
  if (!Array.isArray(rule.members) || rule.members.some((member) => typeof member !== 'string'))
    throw new BadValue('needs a list of addresses, each in quotes, in "members"')
  return { ...common, members: new Set(rule.members.map(context.member)) }
}

function parseMin(min: string | undefined, kind: Asset['kind']): string | undefined {
  if (min === undefined) return undefined
  const [shape, example] = kind === 'ERC20' ? [/^\d+(\.\d+)?$/, '"1000.5"'] : [/^\d+$/, '3']
  if (!shape.test(min)) throw new BadValue(`needs a "min" such as ${example}, not ${quote(min)}`)
  if (/[1-9]/.test(min)) return min
  throw new BadValue('has a "min" of zero, which everyone has: leave it out for any amount above zero')
}

function parseTokenId(id: string | undefined): bigint {
  if (id !== undefined && /^(\d+|0x[\da-f]+)$/i.test(id) && BigInt(id) < 2n ** 256n) return BigInt(id)
  throw new BadValue(`needs the token's "id", such as "7"${id === undefined ? '' : `, not ${quote(id)}`}`)
}

function parseName(rule: Fields): string | undefined {
  const name = text(rule, 'name')
  if (name === undefined || (name.length <= MAX_NAME_LENGTH && !/\p{Cc}/u.test(name))) return name
  throw new BadValue(`needs a "name" of one line and at most ${MAX_NAME_LENGTH} characters`)
}

function text(rule: Fields, field: string): string | undefined {
  const value = rule[field]
  if (value === undefined) return undefined
  if (typeof value === 'string' && value.trim()) return value.trim()
  throw new BadValue(`needs text in "${field}"`)
}

/** A field that may be written as a JSON number, if that loses no digits. */
function numeral(rule: Fields, field: string): string | undefined {
  const value = rule[field]
  if (typeof value !== 'number') return text(rule, field)
  if (Number.isSafeInteger(value) || /^-?[\d.]{1,16}$/.test(String(value))) return String(value)
  throw new BadValue(`has a "${field}" that JSON cannot hold exactly: write it out in quotes`)
}
