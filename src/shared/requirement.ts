/** One thing that a role asks for, as a visitor may see it. A list's members are never shown. */
export interface Requirement {
  kind: 'ERC20' | 'ERC721' | 'ERC1155' | 'CALL' | 'LIST'
  /** What the roles file calls the token, the call or the list. */
  name?: string | null
  /** Checksummed. */
  contract?: string | null
  /** CAIP-2. */
  chain?: string | null
  chainName?: string | null
  tokenId?: string | null
  /** In whole tokens, or for a CALL in its function's own units. Absent for any amount above zero. */
  min?: string | null
}

/** In a token's `unknown_roles`: every role that it does not name, since not all fit in its cookie. */
export const OTHER_ROLES = '*'
