import { type Context, createContext, useContext } from 'react'
import type { AuthController } from '../client/controller.js'
import { browserHost } from '../client/host/browser-host.js'
import type { Host } from '../client/host/host.js'
import type { AuthState } from '../client/state/auth-state.js'
import type { Loaded } from '../client/state/auth-view.js'
import { useProvided } from './auth-context.js'

/** What our own hooks need beyond the public context. */
export interface Internals {
  controller: AuthController
  state: AuthState
  loaded: Loaded
}

export const InternalsContext: Context<Internals | null> = createContext<Internals | null>(null)

export function useInternals(): Internals {
  return useProvided(InternalsContext)
}

/** An app's tests may mock the public context, and then have no `AuthProvider`. */
export function useHost(): Host {
  return useContext(InternalsContext)?.controller.host ?? browserHost
}
