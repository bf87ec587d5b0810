import { type LinkedMethod, packedMethods, unpackMethods } from '../../core/accounts/linked-methods.js'
import type { Identity } from '../../core/accounts/proof.js'
import { frequentQuery } from '../../platform/db/frequent-query.js'
import { grouped } from '../../platform/db/grouped.js'
import type { Db } from '../../platform/db/tables.js'

/** One of a user's sign-in methods, as far as roles go. */
export type Credential = Pick<LinkedMethod, 'type' | 'identifier' | 'onlyOn'>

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

/** Never cached, so that roles follow a link or unlink at once on every replica. */
export function createCredentialLookup(db: Db): (userId: number) => Promise<Credential[]> {
  return grouped(async (userIds: number[]) => {
    const packed = new Map((await findUsers(db, userIds)).map(({ id, methods }) => [id, methods]))
    return userIds.map((id) => unpackMethods(packed.get(id)))
  })
}

/** As they will be after a sign-in, which can show that a wallet has a key but never proves it on a new chain. */
export function withEntrant(stored: Credential[], { type, identifier, wallet }: Identity): Credential[] {
  const same = isSame({ type, identifier })
  if (!wallet?.contractProof) return [...stored.filter((other) => !same(other)), { type, identifier }]
  return stored.some(same) ? stored : [...stored, { type, identifier, onlyOn: [wallet.chainId] }]
}

function isSame({ type, identifier }: Credential): (other: Credential) => boolean {
  return (other) => other.type === type && other.identifier === identifier
}
