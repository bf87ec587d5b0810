import { randomBytes } from 'node:crypto'
import type { Hex } from 'viem'
import type { Read, ReadResult, ReadResults } from '../../../platform/chains/reads.js'
import { type Asset, toWord } from '../asset.js'

export const DECIMALS: Hex = '0x313ce567'
const DECIMALS_GAS = 200_000
const MAX_DECIMALS = 77n

/** What one user's wallets have of one asset. It is always put in one call, and so answered from one block. */
export interface Question {
  asset: Asset
  wallets: readonly string[]
}

/** Why a contract's word is no amount. */
export type Problem = 'failed' | 'true for a stranger' | 'too costly'

/** One call's look at one asset. Amounts add up only within one, or a moved token would count twice. */
export interface Trip {
  startedAt: number
  /** Greater for a later block. Absent where the call gave no result. */
  block?: bigint
  decimals: number
}

export interface Answer {
  trip: Trip
  /** For each wallet. */
  amounts: (bigint | Problem)[]
}

/** Out of gas for a stranger, and so for everyone; or only for one of these wallets. */
export type Costly = 'costly asset' | 'costly wallet'
export type Outcome = Answer | Costly | 'not run'

export interface Caller {
  /** Undefined where the RPC works but failed this call. An outage throws. */
  send(reads: Read[]): Promise<ReadResults | undefined>
  /** For each wallet's read. */
  gas: number
  clock: () => number
}

/** The places of an asset's reads in the call. */
interface Places {
  stranger: number
  decimals?: number
  wallets: Map<string, number>
}

/** Puts the questions in one call, and gives the outcome of each. */
export async function readAmounts({ send, gas, clock }: Caller, questions: Question[]): Promise<Outcome[]> {
  const startedAt = clock()
  const { reads, places } = plan(questions, gas)
  const { block, results = [] } = (await send(reads)) ?? {}
  const trips = new Map<Places, Trip>()

  return questions.map(({ asset, wallets }): Outcome => {
    const place = places.get(asset.key) as Places
    const ofStranger = results[place.stranger]
    if (ofStranger === 'out of gas') return 'costly asset'
    const ofDecimals = place.decimals === undefined ? 0n : results[place.decimals]
    const words = wallets.map((wallet) => results[place.wallets.get(wallet) as number])
    if (ofStranger === undefined || ofDecimals === undefined || words.includes(undefined)) return 'not run'
    if (words.includes('out of gas')) return 'costly wallet'

    const decimals = typeof ofDecimals === 'bigint' && ofDecimals <= MAX_DECIMALS ? ofDecimals : undefined
    const trip = trips.get(place) ?? {
      startedAt,
      block,
      decimals: asset.needsDecimals ? Number(decimals ?? 0) : 0,
    }
    trips.set(place, trip)
    const problem = findProblem(asset, ofStranger, decimals)
    return { trip, amounts: words.map((word) => problem ?? toAmount(asset, word, decimals)) }
  })
}

/** A fixed address could be sent a speck, to shut everyone out. */
export function newStranger(): string {
  return `0x${randomBytes(20).toString('hex')}`
}

function plan(questions: Question[], gas: number): { reads: Read[]; places: Map<string, Places> } {
  const stranger = newStranger()
  const reads: Read[] = []
  const places = new Map<string, Places>()
  const add = (read: Read): number => reads.push(read) - 1

  for (const { asset, wallets } of questions) {
    const { key, kind, contract: to, calldata, needsDecimals } = asset
    const readOf = (wallet: string): Read => ({ to, gas, data: `0x${calldata.join(toWord(wallet))}` })
    const place = places.get(key) ?? {
      stranger: add(readOf(stranger)),
      decimals:
        needsDecimals || kind === 'ERC721' ? add({ to, gas: DECIMALS_GAS, data: DECIMALS }) : undefined,
      wallets: new Map(),
    }
    places.set(key, place)
    for (const wallet of wallets)
      if (!place.wallets.has(wallet)) place.wallets.set(wallet, add(readOf(wallet)))
  }
  return { reads, places }
}

/** What spoils the asset for everyone. A token must answer for a stranger; a `call` may revert for one. */
function findProblem(
  asset: Asset,
  ofStranger: ReadResult,
  decimals: bigint | undefined,
): Problem | undefined {
  if (typeof ofStranger === 'bigint' && ofStranger > 0n && !isNegative(asset, ofStranger))
    return 'true for a stranger'
  if (ofStranger === 'failed' && asset.kind !== 'CALL') return 'failed'
  return asset.needsDecimals && decimals === undefined ? 'failed' : undefined
}

function isNegative({ signed = false }: Asset, word: bigint): boolean {
  return signed && BigInt.asIntN(256, word) < 0n
}

function toAmount(asset: Asset, word: ReadResult | undefined, decimals = 0n): bigint | Problem {
  if (typeof word !== 'bigint') return 'failed'
  // A debt takes nothing from the user's other wallets, since its wallet could just be unlinked.
  if (isNegative(asset, word)) return 0n
  if (word >> BigInt(asset.bits) > 0n) return 'failed'
  // An ERC-404 token counts in fractions, and a wallet has an NFT for each whole one.
  return asset.kind === 'ERC721' ? word / 10n ** decimals : word
}
