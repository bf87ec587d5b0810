import { LRUCache } from 'lru-cache'
import { AuthError } from '../../../shared/errors.js'
import type { Amount, Asset } from './asset.js'
import { type ChainParts, openTokenReader, readBalances } from './read-balances.js'
import { LAST_KNOWN_SECONDS } from './settings.js'

const MAX_REMEMBERED_WALLETS = 100_000
const ASK_BAD_CONTRACT_AGAIN_MS = 30_000
const PAUSE_AFTER_OUTAGE_MS = 1000
const FORGET_OUTAGE_MS = 30_000

/** One round trip. Amounts add up only within one, or a token moved between two wallets would count twice. */
interface Trip {
  startedAt: number
  assets: readonly Asset[]
  freshUntil: number
}

interface Reading extends Amount {
  trip: Trip
}

interface WalletRecord {
  trip: Trip
  /** By asset. One from an earlier trip is the last known answer. */
  readings: Record<string, Reading>
}

/** What some wallets hold together. If it is not `complete`, they hold at least this. */
export interface Held extends Amount {
  complete: boolean
}

export interface ChainHoldings {
  isFresh(assets: readonly Asset[], wallets: string[]): boolean
  /** Asks the chain, unless what is known is fresh. Never throws for an outage. */
  freshen(assets: readonly Asset[], wallets: string[], evenIfFresh: boolean): Promise<void> | undefined
  held(asset: Asset, wallets: string[]): Held
}

export function createChainHoldings(parts: ChainParts, chainId: number, ttlMs: number): ChainHoldings {
  const { clock, logger } = parts
  const ask = openTokenReader(parts, chainId)
  const records = new LRUCache<string, WalletRecord>({ max: MAX_REMEMBERED_WALLETS })
  const underWay = new Map<string, Promise<void>>()
  const warnedUntil = new Map<string, number>()
  /** Set during an outage. Only one caller at a time then waits for the RPC, and the others go on without it. */
  let pausedUntil: number | undefined

  function isFresh(assets: readonly Asset[], wallets: string[]): boolean {
    if (wallets.length === 0) return true
    const trip = records.get(wallets[0] as string)?.trip
    if (trip?.assets !== assets || trip.freshUntil <= clock()) return false
    return wallets.every((wallet) => records.get(wallet)?.trip === trip)
  }

  async function read(assets: readonly Asset[], wallets: string[]): Promise<void> {
    const startedAt = clock()
    const amounts = await readBalances(ask, assets, wallets)
    const failed = assets.filter((_asset, index) => !amounts[index])
    const lifetime = failed.length > 0 ? Math.min(ttlMs, ASK_BAD_CONTRACT_AGAIN_MS) : ttlMs
    const trip = { startedAt, assets, freshUntil: startedAt + lifetime }
    failed.forEach(warnOfContract)

    for (const [position, wallet] of wallets.entries()) {
      const before = records.get(wallet)
      if (before && before.trip.startedAt > startedAt) continue
      const readings = { ...before?.readings }
      for (const [index, { key }] of assets.entries()) {
        const amount = amounts[index]?.[position]
        if (amount) readings[key] = { ...amount, trip }
      }
      records.set(wallet, { trip, readings })
    }
  }

  function warnOfContract({ key, kind, contract }: Asset): void {
    if ((warnedUntil.get(key) ?? 0) > clock()) return
    warnedUntil.set(key, clock() + ttlMs)
    logger.warn(
      { event: 'contract_unreadable', chainId, contract },
      `the contract did not answer as an ${kind} token does: run \`siwegate doctor\``,
    )
  }

  async function readOrPause(assets: readonly Asset[], wallets: string[]): Promise<void> {
    try {
      await read(assets, wallets)
      pausedUntil = undefined
    } catch (error) {
      if (!(error instanceof AuthError)) throw error
      pausedUntil = clock() + PAUSE_AFTER_OUTAGE_MS
    }
  }

  return {
    isFresh,

    freshen(assets, wallets, evenIfFresh) {
      if (wallets.length === 0 || (!evenIfFresh && isFresh(assets, wallets))) return undefined
      const key = wallets.toSorted().join()
      const shared = underWay.get(key)
      if (shared) return shared
      // A failure long ago says nothing of now, and must not turn away the next callers who come together.
      if (pausedUntil !== undefined && underWay.size === 0 && clock() > pausedUntil + FORGET_OUTAGE_MS)
        pausedUntil = undefined
      if (pausedUntil !== undefined && (pausedUntil > clock() || underWay.size > 0)) return undefined
      const reading = readOrPause(assets, wallets).finally(() => underWay.delete(key))
      underWay.set(key, reading)
      return reading
    },

    held({ key }, wallets) {
      const oldest = clock() - LAST_KNOWN_SECONDS * 1000
      const sums = new Map<Trip, Amount & { wallets: number }>()
      for (const wallet of wallets) {
        const reading = records.get(wallet)?.readings[key]
        if (!reading || reading.trip.startedAt < oldest) continue
        const sum = sums.get(reading.trip) ?? { units: 0n, decimals: reading.decimals, wallets: 0 }
        sum.units += reading.units
        sum.wallets++
        sums.set(reading.trip, sum)
      }
      let most: Held = { units: 0n, decimals: 0, complete: wallets.length === 0 }
      for (const { units, decimals, wallets: counted } of sums.values()) {
        if (units >= most.units) most = { units, decimals, complete: counted === wallets.length }
      }
      return most
    },
  }
}
