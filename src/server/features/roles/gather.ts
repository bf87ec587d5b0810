import type { WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import type { Asset } from './asset.js'
import { type Credential, walletsOn } from './credentials.js'
import { type ChainHoldings, createChainHoldings } from './holdings/chain-holdings.js'
import type { ChainParts } from './holdings/open-sender.js'
import { type Evidence, listableOf } from './judge.js'
import { type HoldingRule, holdingRules, type RuleBook } from './rules.js'

interface GrowingEvidence extends Evidence {
  /** Adds what the chains say to these rules, or in an outage what is last known. */
  add(rules: HoldingRule[], patience?: { briefly: boolean }): Promise<unknown>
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
    const byChain = assetsByBook.get(book) ?? assetsByChain(holdingRules(book))
    assetsByBook.set(book, byChain)
    return byChain.get(chainId) ?? []
  }

  return {
    about(book, credentials, afresh = false) {
      // A rule stays here, or its answer could turn stale while another chain is being asked.
      const known = new Set<HoldingRule>()
      return {
        listable: listableOf(credentials, types),
        held(rule) {
          const [holdings, wallets] = [holdingsOn(rule.chainId), walletsOn(credentials, rule.chainId)]
          if (!afresh && holdings.isFresh(rule.asset, wallets)) known.add(rule)
          return known.has(rule) ? holdings.held(rule.asset, wallets) : undefined
        },
        add(rules, patience) {
          for (const rule of rules) known.add(rule)
          return Promise.all(
            [...assetsByChain(rules)].map(([chainId, needed]) => {
              const [wallets, assets] = [walletsOn(credentials, chainId), assetsOn(book, chainId)]
              return holdingsOn(chainId).freshen({ wallets, assets, needed, afresh, ...patience })
            }),
          )
        },
      }
    },
  }
}

function assetsByChain(rules: HoldingRule[]): Map<number, Asset[]> {
  const byChain = new Map<number, Asset[]>()
  for (const { chainId, asset } of rules) {
    const assets = byChain.get(chainId) ?? []
    if (!assets.some(({ key }) => key === asset.key)) assets.push(asset)
    byChain.set(chainId, assets)
  }
  return byChain
}
