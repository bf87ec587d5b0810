import { resolve } from 'node:path'
import type { SettingsReader } from '../../platform/config/reader.js'
import { integer } from '../../platform/config/values.js'

/** How long the last known answer stands while a chain cannot be read. */
export const LAST_KNOWN_SECONDS = 3600

export interface RoleSettings {
  rolesFile?: string
  rolesTtlSeconds: number
  requiredRole?: string
  refusedRole?: string
}

interface RuleOnChain {
  /** A chain's id or name. It needs an RPC. */
  chain: number | string
  /** In whole tokens. Default: any amount above zero. */
  min?: number | string
  /** What visitors are told to hold. */
  name?: string
}

interface CallRule extends RuleOnChain {
  /** The contract. */
  call: string
  /** Such as "isOwner(address) returns (bool)". It returns one bool or one number. */
  function: string
  /** "$wallet" stands for each of the user's wallets. Default: that alone. */
  args?: readonly (string | number | boolean)[]
  /** In the function's own units. Default: any amount above zero. */
  min?: number | string
}

interface RuleOfMembers {
  /** A contract wallet counts only if it is proven on this chain. */
  chain?: number | string
  /** What visitors are told to be on. */
  name?: string
}

type RoleRule =
  | (RuleOnChain & ({ erc20: string } | { erc721: string } | { erc1155: string; id: number | string }))
  | CallRule
  | (RuleOfMembers & ({ list: string; column?: string | number } | { members: readonly string[] }))
  | { all: readonly RoleRule[] }

export interface RoleOptions {
  /** Turns roles on, in place of ROLES_FILE. Any one of a role's rules grants it. */
  roles?: Readonly<Record<string, readonly RoleRule[]>>
}

export function readRoleSettings(reader: SettingsReader, directory: string): RoleSettings {
  return {
    rolesFile: reader.read('ROLES_FILE', 'roles.json', (path) => resolve(directory, path)),
    rolesTtlSeconds: reader.read('ROLES_TTL_SECONDS', '300', integer(1, LAST_KNOWN_SECONDS)) ?? 300,
    requiredRole: reader.read('REQUIRED_ROLE', 'holder', String),
    refusedRole: reader.read('REFUSED_ROLE', 'sanctioned', String),
  }
}
