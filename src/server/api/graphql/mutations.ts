import { deleteAccount } from '../../core/accounts/delete-account.js'
import { type UnlinkParts, unlink } from '../../core/accounts/unlink.js'
import type { Operation, SignedInCall } from '../../core/interfaces/operation.js'
import type { OpenMethod } from '../../core/interfaces/sign-in-method.js'
import { refreshSession } from '../../core/sessions/refresh.js'
import { logout, revokeOne } from '../../core/sessions/revoke.js'
import { generateServiceToken, type ServiceTokenParts } from '../../core/sessions/service-token.js'

export type MutationParts = ServiceTokenParts & UnlinkParts

/** The mutations that belong to no one sign-in method. */
export function accountMutations(
  parts: MutationParts,
  methods: readonly OpenMethod[],
): Record<string, Operation> {
  return {
    refreshSession: {
      perMinute: 60,
      gives: 'session',
      runSignedIn: ({ caller, session }: SignedInCall) => refreshSession(parts, methods, caller, session),
    },
    generateServiceToken: {
      perMinute: 600,
      gives: 'outcome',
      runSignedIn: ({ caller, session, args }: SignedInCall<{ audience: string }>) =>
        generateServiceToken(parts, caller, session, args.audience),
    },
    unlinkAuthMethod: {
      perMinute: 60,
      gives: 'session',
      runSignedIn: ({ caller, session, args }: SignedInCall<{ id: string }>) =>
        unlink(parts, methods, caller, session, args.id),
    },
    revokeSession: {
      perMinute: 600,
      gives: 'session',
      runSignedIn: ({ caller, session, args }: SignedInCall<{ id: string }>) =>
        revokeOne(parts, caller, session, args.id),
    },
    logout: {
      perMinute: 600,
      gives: 'session',
      runSignedIn: ({ caller, session, args }: SignedInCall<{ everywhere: boolean | null }>) =>
        logout(parts, caller, session, args.everywhere === true),
    },
    deleteAccount: {
      perMinute: 60,
      gives: 'session',
      runSignedIn: ({ caller, session }: SignedInCall) => deleteAccount(parts, methods, caller, session),
    },
  }
}
