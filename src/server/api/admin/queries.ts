import { hasListeners } from '../../core/deliveries/has-listeners.js'
import { type DeliveryView, readDeliveryPage } from '../../core/deliveries/list-deliveries.js'
import type { WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import type { Uses } from '../../core/parts.js'
import { countSessions, listSessions } from '../../core/sessions/list.js'
import type { MethodView, UserView } from '../../core/users/describe-users.js'
import { readUserPage } from '../../core/users/list-users.js'
import { createNewUserCounter, MAX_DAYS } from '../../core/users/new-users.js'
import { MAX_USER_ID } from '../../core/users/reference.js'
import { searchUsers } from '../../core/users/search-users.js'
import { readTotals } from '../../core/users/totals.js'
import { oneAtATime } from '../../platform/db/grouped.js'
import type { DeliveryState } from '../../platform/db/tables.js'
import { type PageArguments, readPageArguments, upTo } from './arguments.js'
import type { Fields } from './field.js'

const DAYS = 30

export type QueryParts = Uses<'db' | 'clock' | 'roles'>

interface UsersArguments extends PageArguments {
  search?: string | null
  newestFirst?: boolean | null
  onlyDisabled?: boolean | null
  orPrefix?: boolean | null
}

/** The fields that only read, by type. */
export function queries(
  { db, clock, roles }: QueryParts,
  identifiers: readonly WrittenIdentifier[],
): Record<string, Fields> {
  const countNewUsers = createNewUserCounter(db)
  // A count reads every user, so it is not made twice at once.
  const newUsers = oneAtATime(() => countNewUsers(clock()))

  async function users(args: UsersArguments): Promise<object> {
    const { search, newestFirst, onlyDisabled, orPrefix } = args
    const selection = readPageArguments(args, MAX_USER_ID)
    const matches = search?.trim() ? await searchUsers(db, search, identifiers, Boolean(orPrefix)) : undefined
    const page = await readUserPage(db, {
      ...selection,
      newestFirst: Boolean(newestFirst),
      onlyDisabled: Boolean(onlyDisabled),
      among: matches?.ids,
    })
    return { ...page, truncated: matches?.truncated ?? false }
  }

  return {
    Query: {
      users: (_, args: UsersArguments) => users(args),
      user: async (_, { id }: { id: number }) =>
        (await readUserPage(db, { among: [id], size: 1, onlyDisabled: false })).users[0],
      totals: oneAtATime(() => readTotals(db, clock())),
      async newUsers(_, { days }: { days?: number | null }) {
        const count = upTo('days', days ?? DAYS, MAX_DAYS)
        return (await newUsers()).slice(-count)
      },
      deliveries: (_, args: PageArguments & { state?: string | null }) =>
        readDeliveryPage(db, {
          ...readPageArguments(args, Number.MAX_SAFE_INTEGER),
          state: args.state?.toLowerCase() as DeliveryState | undefined,
        }),
      viewer: (_, _args, { session }) => ({ userId: session?.userId, hasRoles: roles !== undefined }),
    },
    AdminUser: {
      disabled: ({ disabledAt }: UserView) => disabledAt !== null,
      authMethods: ({ methods }: UserView) => methods,
      sessions: ({ id }: UserView) => listSessions(db, id, clock()),
      sessionCount: ({ id }: UserView) => countSessions(db, id, clock()),
      roles: async ({ id }: UserView) => (await roles?.of({ userId: id }))?.granted,
      unknownRoles: async ({ id }: UserView) => (await roles?.of({ userId: id }))?.unknown,
    },
    AuthMethod: { chains: ({ chains }: MethodView) => chains?.map((id) => `eip155:${id}`) },
    Delivery: {
      state: ({ state }: DeliveryView) => state.toUpperCase(),
      listener: ({ listener }: DeliveryView) => listener.toUpperCase(),
    },
    Viewer: { hasWebhooks: () => hasListeners(db) },
  }
}
