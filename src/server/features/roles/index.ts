import type { Roles } from '../../core/access/roles.js'
import { SetupError } from '../../platform/config/setup-error.js'
import type { RoleParts } from './open-roles.js'

/** Undefined while roles are off, and then none of their code is loaded. */
export async function openRolesIfOn(parts: RoleParts): Promise<Roles | undefined> {
  const { rolesFile, requiredRole, refusedRole, admin } = parts.settings
  if (refusedRole && refusedRole === requiredRole)
    throw new SetupError('REFUSED_ROLE and REQUIRED_ROLE are the same role, which would keep everyone out.')
  if (parts.given !== undefined || rolesFile) return (await import('./open-roles.js')).openRoles(parts)
  if (requiredRole) throw new SetupError('REQUIRED_ROLE needs ROLES_FILE, which says who has that role.')
  if (refusedRole) throw new SetupError('REFUSED_ROLE needs ROLES_FILE, which says who has that role.')
  if (admin?.role) throw new SetupError('ADMIN_ROLE needs ROLES_FILE, which says who has that role.')
  return undefined
}
