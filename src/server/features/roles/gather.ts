import type { WrittenIdentifier } from '../../core/sign-in-method.js'
import type { Asset } from './asset.js'
import { type Credential, walletsOn } from './credentials.js'
import { type ChainHoldings, createChainHoldings } from './holdings.js'
import { type Evidence, listableOf } from './judge.js'
import type { ChainParts } from './read-balances.js'
import { holdingRules, type RuleBook } from './rules.js'

interface GrowingEvidence extends Evidence {
  /** Adds what the user holds on these chains, or in an outage what is last known. */
  addChains(chainIds: number[]): Promise<void>
}

export interface Gatherer {
  /** What is known without asking a chain. Unless it is to be `afresh`, that includes answers within the TTL. */
  about(book: RuleBook, credentials: Credential[], afresh?: boolean): GrowingEvidence
}

export function createGatherer(
  parts: ChainParts,
  identifiers: readonly WrittenIdentifier[],
  ttlSeconds: number,
): Gatherer {
  const types = identifiers.map(({ type }) => type)
  const chains = new Map<number, ChainHoldings>()
  const assetsByBook = new WeakMap<RuleBook, Map<number, Asset[]>>()

  function holdingsOn(chainId: number): ChainHoldings {
    const holdings = chains.get(chainId) ?? createChainHoldings(parts, chainId, ttlSeconds * 1000)
    chains.set(chainId, holdings)
    return holdings
  }

  function assetsOn(book: RuleBook, chainId: number): Asset[] {
    const byChain = assetsByBook.get(book) ?? assetsByChain(book)
    assetsByBook.set(book, byChain)
    return byChain.get(chainId) ?? []
  }

  return {
    about(book, credentials, afresh = false) {
      // A chain stays here, or its answer could turn stale while another chain is being asked.
      const known = new Set<number>()
      return {
        listable: listableOf(credentials, types),
        held({ chainId, asset }) {
          const [holdings, wallets] = [holdingsOn(chainId), walletsOn(credentials, chainId)]
          if (!afresh && holdings.isFresh(assetsOn(book, chainId), wallets)) known.add(chainId)
          return known.has(chainId) ? holdings.held(asset, wallets) : undefined
        },
        async addChains(chainIds) {
          const asked = [...new Set(chainIds)]
          for (const id of asked) known.add(id)
          // All of a chain's assets at once, so that the next role costs no second round trip.
          await Promise.all(
            asked.map((id) => holdingsOn(id).freshen(assetsOn(book, id), walletsOn(credentials, id), afresh)),
          )
        },
      }
    },
  }
}

function assetsByChain(book: RuleBook): Map<number, Asset[]> {
  const byChain = new Map<number, Asset[]>()
  for (const { chainId, asset } of holdingRules(book)) {
    const assets = byChain.get(chainId) ?? []
    if (!assets.some(({ key }) => key === asset.key)) byChain.set(chainId, [...assets, asset])
  }
  return byChain
}
