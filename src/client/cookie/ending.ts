import type { AuthStorage } from '../storage.js'
import { idOf } from './handle.js'

// The ids of the sessions that the user has left, and whose end the server has not heard of.

/** The user logged out before the server had said which session it was. */
export const ANY_SESSION = '*'

export const readEnding = (storage: AuthStorage): string[] => storage.read('ending')?.match(/\S+/g) ?? []

export const writeEnding = (storage: AuthStorage, ids: string[]): void =>
  storage.write('ending', ids.join(' ') || null)

/** Whether the cookies may still hold this session, or else any, that the user has left. */
export function isEnding(storage: AuthStorage, handle?: string): boolean {
  return readEnding(storage).some((id) => !handle || id === ANY_SESSION || id === idOf(handle))
}
