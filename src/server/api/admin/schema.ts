import { assertObjectType, assertScalarType, buildSchema, type GraphQLSchema } from 'graphql'
import type { OpenMethod, WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import { toGraphQLError } from '../graphql/errors.js'
import type { Admin } from './access.js'
import type { Fields } from './field.js'
import { type MutationParts, mutations } from './mutations.js'
import { type QueryParts, queries } from './queries.js'
import { adminTypeDefs } from './type-defs.js'

export type SchemaParts = QueryParts & MutationParts

/** It guards nothing itself: its context is an `Admin`, who has already been let in. */
export function createAdminSchema(
  parts: SchemaParts,
  methods: readonly OpenMethod[],
  identifiers: readonly WrittenIdentifier[],
): GraphQLSchema {
  const schema = buildSchema(adminTypeDefs)
  const toText = (time: unknown): string => new Date(time as number).toISOString()
  // graphql 17 has another name for it.
  Object.assign(assertScalarType(schema.getType('DateTime')), {
    serialize: toText,
    coerceOutputValue: toText,
  })

  const types: Record<string, Fields> = {
    ...queries(parts, identifiers),
    Mutation: mutations(parts, methods),
  }
  for (const [typeName, fields] of Object.entries(types)) {
    for (const field of Object.values(assertObjectType(schema.getType(typeName)).getFields())) {
      const resolve = fields[field.name]
      if (!resolve) continue
      field.resolve = async (source: unknown, args: unknown, admin: Admin) => {
        try {
          return await resolve(source as never, args as never, admin)
        } catch (thrown) {
          throw toGraphQLError(
            parts.events.recordError(admin.caller, `admin.${field.name}`, thrown, admin.session?.userId),
            undefined,
          )
        }
      }
    }
  }
  return schema
}
