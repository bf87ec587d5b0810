import type { Hex } from 'viem'
import { AuthError } from '../../../shared/errors.js'
import type { ReadResult } from '../../platform/chains/reads.js'
import type { Asset } from './asset.js'
import { describeProblem } from './holdings/describe-problem.js'
import { type ChainParts, openSender } from './holdings/open-sender.js'
import { type Caller, DECIMALS, newStranger, type Problem } from './holdings/read-amounts.js'
import { type Ask, createSharedCalls } from './holdings/shared-calls.js'
import type { HoldingRule } from './rules.js'

/** ERC-165's supportsInterface, with each standard's id. */
const IS_ERC721: Hex = `0x01ffc9a7${'80ac58cd'.padEnd(64, '0')}`
const IS_ERC1155: Hex = `0x01ffc9a7${'d9b67a26'.padEnd(64, '0')}`
const GAS = 200_000
const MAX_RUNNING = 4

export interface ContractCheck {
  rule: HoldingRule
  /** `doubtful` is a contract that gives balances, but may not be of the kind that the rule says. */
  status: 'good' | 'doubtful' | 'bad'
  /** Continues "The contract". */
  finding: string
}

type Finding = Omit<ContractCheck, 'rule'>

interface Chain {
  ask: Ask
  send: Caller['send']
}

export function checkContracts(parts: ChainParts, rules: HoldingRule[]): Promise<ContractCheck[]> {
  const open = (chainId: number): Chain => ({
    ask: createSharedCalls(parts, chainId, (call) => call),
    send: openSender(parts, chainId, MAX_RUNNING),
  })
  const chains = new Map(rules.map(({ chainId }) => [chainId, open(chainId)]))
  return Promise.all(
    rules.map(async (rule): Promise<ContractCheck> => {
      try {
        return { rule, ...(await checkAsset(chains.get(rule.chainId) as Chain, rule.asset)) }
      } catch (error) {
        if (!(error instanceof AuthError)) throw error
        return { rule, status: 'bad', finding: 'could not be asked: no RPC of its chain gave an answer' }
      }
    }),
  )
}

async function checkAsset({ ask, send }: Chain, asset: Asset): Promise<Finding> {
  const [amount] = (await ask({ asset, wallets: [newStranger()] })).amounts
  const problem = typeof amount === 'string' ? amount : undefined
  if (asset.kind === 'CALL' || problem === 'too costly') return judgeCall(asset, problem)
  const reads = [DECIMALS, IS_ERC721, IS_ERC1155].map((data) => ({ to: asset.contract, data, gas: GAS }))
  return judgeToken(asset, problem, (await send(reads))?.results ?? [])
}

function judgeCall(asset: Asset, problem: Problem | undefined): Finding {
  if (problem) return { status: 'bad', finding: describeProblem(asset, problem) }
  const answer = asset.bits === 1 ? 'false' : 'zero'
  return { status: 'good', finding: `answers ${asset.function}, with ${answer} for a random stranger` }
}

/** ERC-20 and ERC-721 share balanceOf, so the other functions have to tell them apart. */
function judgeToken(
  asset: Asset,
  problem: Problem | undefined,
  [decimals, is721, is1155]: ReadResult[],
): Finding {
  const { kind } = asset
  const signs: Record<string, boolean> = {
    ERC721: is721 === 1n,
    ERC1155: is1155 === 1n,
    ERC20: typeof decimals === 'bigint',
  }
  const seeming = signs[kind] ? kind : Object.keys(signs).find((other) => signs[other])
  if (problem) {
    const hint = seeming && seeming !== kind ? `, but looks like an ${seeming} one` : ''
    return { status: 'bad', finding: describeProblem(asset, problem) + hint }
  }
  // As CryptoPunks, which is older than ERC-165.
  if (kind === 'ERC721' && seeming === 'ERC20' && decimals === 0n)
    return { status: 'good', finding: 'counts whole tokens, as an ERC721 token does' }
  if (!seeming)
    return { status: 'doubtful', finding: `gives balances, but nothing shows that it is an ${kind} token` }
  if (seeming !== kind)
    return { status: 'bad', finding: `looks like an ${seeming} token, not an ${kind} one` }
  if (kind === 'ERC20') return { status: 'good', finding: `is an ERC20 token with ${decimals} decimals` }
  const fractions = kind === 'ERC721' && typeof decimals === 'bigint' && decimals > 0n
  return {
    status: 'good',
    finding: `is an ${kind} token${fractions ? ', of which only whole ones count' : ''}`,
  }
}
