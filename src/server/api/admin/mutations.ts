import { retryDelivery } from '../../core/deliveries/retry-delivery.js'
import { methodFor, type OpenMethod } from '../../core/interfaces/sign-in-method.js'
import type { Uses } from '../../core/parts.js'
import { deleteUser } from '../../core/users/delete-user.js'
import { endOneSession, endUserSessions } from '../../core/users/end-sessions.js'
import { removeMethod } from '../../core/users/remove-method.js'
import { setDisabled } from '../../core/users/set-disabled.js'
import type { EventFields } from '../../platform/observability/events.js'
import { toFailure } from '../graphql/errors.js'
import { requireMayChange } from './access.js'
import { toId, toKey } from './arguments.js'
import type { Field, Fields } from './field.js'

export type MutationParts = Uses<'db' | 'clock' | 'outbox' | 'events' | 'roles'>

/** Makes a change, and gives what the log says of it. */
type Change = (args: never) => Promise<EventFields>

export function mutations(parts: MutationParts, methods: readonly OpenMethod[]): Fields {
  const toUser =
    (change: (user: { id: number }) => Promise<{ sessionsEnded: number }>): Change =>
    async ({ id }: { id: number }) => ({ userId: id, sessionsEnded: (await change({ id })).sessionsEnded })

  const changes: Record<string, Change> = {
    disableUser: toUser((user) => setDisabled(parts, user, true)),
    enableUser: toUser((user) => setDisabled(parts, user, false)),
    endSessions: toUser((user) => endUserSessions(parts, user)),
    endSession: ({ id }: { id: string }) => endOneSession(parts, toKey(id)),
    async removeMethod({ id, force }: { id: string; force?: boolean | null }) {
      const removal = await removeMethod(
        parts,
        { id: toKey(id) },
        {
          force: Boolean(force),
          isOn: (type) => methodFor(methods, type)?.isOn(type) ?? false,
        },
      )
      return { ...removal, forced: Boolean(force) }
    },
    deleteUser: toUser((user) => deleteUser(parts, methods, user)),
    async retryDelivery({ id }: { id: string }) {
      const deliveryId = toId('id', id, "a delivery's id", Number.MAX_SAFE_INTEGER)
      return { deliveryId, userId: (await retryDelivery(parts, deliveryId)).userId }
    },
  }
  return Object.fromEntries(
    Object.entries(changes).map(([name, change]) => [name, toField(parts, name, change)]),
  )
}

/** Adds what all changes share: a recent sign-in, a line in the log, and an Outcome. */
function toField(parts: MutationParts, operation: string, change: Change): Field {
  return async (_source, args, admin) => {
    const { caller, session } = admin
    try {
      await requireMayChange(parts, admin)
      const by = session?.userId ?? 'api key'
      parts.events.record(caller, 'admin_change', { operation, by, ...(await change(args)) })
      return { success: true }
    } catch (thrown) {
      return toFailure(parts.events.recordError(caller, `admin.${operation}`, thrown, session?.userId))
    }
  }
}
