import {
  defaultFieldResolver,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLObjectType,
} from 'graphql'
import type { AppSchema } from './app-schema.js'
import { type AuthContext, RequestScope, type SessionParts } from './context.js'
import { toGraphQLError } from './errors.js'
import { requireAuth } from './require-auth.js'

type FieldResolver = GraphQLFieldResolver<unknown, AuthContext>

/** Makes each field that has @auth, itself or through an interface, need a valid token. Changes `schema`. */
export function applyAuthDirective(parts: SessionParts, schema: AppSchema): void {
  const guard =
    (resolve: FieldResolver = defaultFieldResolver): FieldResolver =>
    async (source, args, context, info) => {
      const request = RequestScope.requestOf(context)
      const mutation = info.parentType === info.schema.getMutationType() ? info.fieldName : undefined
      await requireAuth(parts, request, mutation).catch((error) =>
        Promise.reject(
          toGraphQLError(parts.events.recordError(request.caller, info.fieldName, error), schema),
        ),
      )
      return resolve(source, args, context, info)
    }

  const types = Object.values(schema.getTypeMap()).filter(isObjectType)
  // Every schema has some, if only for introspection. To find none would leave every field open.
  if (types.length === 0) throw new TypeError('applyAuthDirective needs a GraphQLSchema of graphql 16 or 17')
  for (const type of types) {
    for (const field of Object.values(type.getFields())) {
      const declarations = [field, ...type.getInterfaces().map((parent) => parent.getFields()[field.name])]
      if (!declarations.some(hasAuthDirective)) continue
      field.resolve = guard(field.resolve)
      if (type === schema.getSubscriptionType()) field.subscribe = guard(field.subscribe)
    }
  }
}

function isObjectType(type: object): type is GraphQLObjectType {
  return Reflect.get(type, Symbol.toStringTag) === 'GraphQLObjectType'
}

function hasAuthDirective(field: GraphQLField<unknown, unknown> | undefined): boolean {
  return field?.astNode?.directives?.some((directive) => directive.name.value === 'auth') ?? false
}
