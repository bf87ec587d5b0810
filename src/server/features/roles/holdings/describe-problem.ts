import type { Asset } from '../asset.js'
import type { Problem } from './read-amounts.js'

/** In words that continue "The contract". */
export function describeProblem({ kind, function: name, bits }: Asset, problem: Problem): string {
  if (problem === 'too costly') return `needs more gas for ${name} than a call to this RPC has`
  if (kind !== 'CALL') return `does not answer as an ${kind} token does`
  if (problem === 'failed') return `reverts in ${name}, or gives no ${bits === 1 ? 'bool' : `uint${bits}`}`
  return `answers ${name} with ${bits === 1 ? 'true' : 'more than zero'} for a random stranger`
}
