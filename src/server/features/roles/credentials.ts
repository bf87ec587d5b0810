import type { Credential } from '../../core/access/roles.js'
import { packedMethods, unpackMethods } from '../../core/accounts/linked-methods.js'
import { frequentQuery } from '../../platform/db/frequent-query.js'
import { grouped } from '../../platform/db/grouped.js'
import type { Db } from '../../platform/db/tables.js'

export type { Credential }

export function countsOn({ onlyOn }: Credential, chainId: number | undefined): boolean {
  return !onlyOn || (chainId !== undefined && onlyOn.includes(chainId))
}

export function walletsOn(credentials: Credential[], chainId: number): string[] {
  return credentials
    .filter((credential) => credential.type === 'WEB3_WALLET' && countsOn(credential, chainId))
    .map(({ identifier }) => identifier)
}

const findUsers = frequentQuery((db, ids) =>
  db
    .selectFrom('users')
    .select(['id', packedMethods(db, 'users.id').as('methods')])
    .where(ids.has('id')),
)

/** Grouped, for a list of users. Never cached, so that roles follow a link or unlink at once on every replica. */
export function createCredentialLookup(db: Db): (userId: number) => Promise<Credential[]> {
  return grouped(async (userIds: number[]) => {
    const packed = new Map((await findUsers(db, userIds)).map(({ id, methods }) => [id, methods]))
    return userIds.map((id) => unpackMethods(packed.get(id)))
  })
}
