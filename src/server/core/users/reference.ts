import type { AuthMethodType } from '../../../shared/method-types.js'
import type { WrittenIdentifier } from '../interfaces/sign-in-method.js'

/** The largest that the id column holds on PostgreSQL. */
export const MAX_USER_ID: number = 2 ** 31 - 1

/** How an operator names a user. */
export type UserReference =
  { id: number } | { externalId: string } | { type: AuthMethodType; identifier: string }

/** Undefined if the text is neither an id nor one of `identifiers`. */
export function toUserReference(
  given: string,
  identifiers: readonly WrittenIdentifier[],
): UserReference | undefined {
  const text = given.trim()
  if (/^\d+$/.test(text) && Number(text) <= MAX_USER_ID) return { id: Number(text) }
  for (const { type, normalize } of identifiers) {
    const identifier = normalize(text)
    if (identifier !== undefined) return { type, identifier }
  }
  return undefined
}
