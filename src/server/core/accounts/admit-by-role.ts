import { AuthError } from '../../../shared/errors.js'
import { adviceFor, type Credential, hasRole, type Roles, type Standing } from '../access/roles.js'
import type { Identity } from './proof.js'

// Each throws SIGN_IN_REFUSED, or RPC_UNAVAILABLE where it cannot be told. `standing` is that of `methods`, if it is known.

/** Applies REQUIRED_ROLE. */
export async function requireRequiredRole(
  roles: Roles,
  methods: Credential[],
  standing?: Standing,
): Promise<void> {
  const role = roles.required
  if (!role || hasRole(standing ?? (await roles.ofMethods(methods, { only: role })), role)) return
  throw new AuthError('SIGN_IN_REFUSED', `This account does not have access. ${adviceFor(roles, role)}`)
}

/** For REFUSED_ROLE a smart wallet counts on every chain, or it could sign on another to get in. */
export function onEveryChain(methods: Credential[]): Credential[] {
  return methods.map(({ type, identifier }) => ({ type, identifier }))
}

/** Applies REFUSED_ROLE. */
export async function requireNotRefused(
  roles: Roles,
  methods: Credential[],
  standing?: Standing | Promise<Standing>,
): Promise<void> {
  if (await isRefused(roles, methods, standing))
    throw new AuthError('SIGN_IN_REFUSED', 'This account or address is not allowed here.')
}

export async function isRefused(
  roles: Roles,
  methods: Credential[],
  standing?: Standing | Promise<Standing>,
): Promise<boolean> {
  const role = roles.refused
  if (!role) return false
  const known = methods.some(({ onlyOn }) => onlyOn) ? undefined : standing
  return hasRole(await (known ?? roles.ofMethods(onEveryChain(methods), { only: role, afresh: true })), role)
}

/** The methods once this identity has signed, which can show that a wallet has a key but proves it on no new chain. */
export function withEntrant(stored: Credential[], { type, identifier, wallet }: Identity): Credential[] {
  const isSame = (other: Credential): boolean => other.type === type && other.identifier === identifier
  if (!wallet?.contractProof) return [...stored.filter((other) => !isSame(other)), { type, identifier }]
  return stored.some(isSame) ? stored : [...stored, { type, identifier, onlyOn: [wallet.chainId] }]
}
