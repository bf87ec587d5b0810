import type { AuthStorage } from '../../../host/storage.js'

/** The Solana wallet that the visitor last reached for. While there is one, no Ethereum wallet is prompted unasked. */
interface Choice {
  name?: string
  /** Was connected when a link or a fresh proof ended, and may stay beside the session's own account. */
  beside?: string | undefined
}

export const readChoice = (storage: AuthStorage): Choice => storage.readObject<Choice>('solana')

export const writeChoice = (storage: AuthStorage, choice: Choice | null): void =>
  storage.write('solana', choice && JSON.stringify(choice))
