import type { Asset } from '../asset.js'
import type { Problem } from './read-amounts.js'

/** In words that continue "The contract". */
export function describeProblem({ kind, function: name, bits, signed }: Asset, problem: Problem): string {
  // A read that tries to write uses up all its gas.
  if (problem === 'too costly')
    return `needs more gas for ${name} than a call to this RPC has, or ${name} is no view function`
  if (kind !== 'CALL') return `does not answer as an ${kind} token does`
  if (problem === 'failed')
    return `reverts in ${name}, or gives no ${bits === 1 ? 'bool' : `${signed ? 'int' : 'uint'}${bits}`}`
  return `answers ${name} with ${bits === 1 ? 'true' : 'more than zero'} for a random stranger`
}
