import type { Requirement } from '../../../shared/requirement.js'

export const NOBODY_HAS_ACCESS = 'Nobody has access at present.'

/** A requirement as the server has it. The client does not ask for `function`, which older servers lack. */
export interface Need extends Requirement {
  /** Its name, for a CALL. */
  function?: string
}

/** Each way to a role, in words that follow "You need to". */
export function describeNeeds(needs: Need[][]): string[] {
  return [...new Set(needs.map((all) => [...new Set(all.map(describeRequirement))].join(' and ')))]
}

export function describeRequirement(need: Need): string {
  const { kind, name, contract, chainName, tokenId, min } = need
  if (kind === 'LIST') return `be on ${name ?? 'the list of members'}`
  // A call's minimum is in units that a visitor would misread, so a name stands in for it too.
  if (kind === 'CALL' && name) return `have ${name} on ${chainName}`
  if (kind === 'CALL')
    return `${min ? `reach ${min} in` : 'pass'} the check ${need.function} of the contract ${contract} on ${chainName}`
  const token =
    (name ?? `${kind === 'ERC20' ? 'token' : 'NFT'} ${contract}`) + (tokenId ? ` #${tokenId}` : '')
  return `hold ${min ? `at least ${min} of ` : ''}${name ? '' : 'the '}${token} on ${chainName}`
}
