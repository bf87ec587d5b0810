import type { Parts } from '../../../account/account.js'
import type { Intent } from '../../../account/proofs.js'
import { callsTo } from '../../../api/fields.js'
import { type Held, holdOne } from '../../../api/hold-one.js'
import { FIELDS } from '../../../api/operations.js'
import { type ConnectedWallet, isLoading } from '../../../state/auth-state.js'
import { hasWallet, viewOf } from '../../../state/auth-view.js'
import { keepReady } from '../challenges.js'
import { type Resendable, withResendKeys } from '../resend.js'

const fields = { generateSiweMessage: withResendKeys(FIELDS.generateSiweMessage) }

interface Message extends Resendable {
  message: string
}

/** Gives the ERC-4361 message that the server has written for this wallet. */
export type Messages = (wallet: ConnectedWallet, intent: Intent) => Promise<Held<Message>>

/** A time in such a message, in milliseconds. NaN if the message has none. */
export function messageTime(message: string, field: 'Issued At' | 'Expiration Time'): number {
  return Date.parse(message.split(`\n${field}: `)[1]?.split('\n')[0] ?? '')
}

export const lifeOf = (message: string): number =>
  messageTime(message, 'Expiration Time') - messageTime(message, 'Issued At')

/** It also keeps a message ready whenever the connected wallet could sign in or be linked. */
export function createMessages(parts: Parts, supports: (chainId: number) => boolean): Messages {
  const { host, store, session, proofs, whileRunning } = parts
  const api = callsTo(fields, session.mode.send)
  const hold = holdOne<Message>(({ message }) => lifeOf(message) / 2)

  const messages: Messages = (wallet, intent) =>
    hold([wallet.address, wallet.chainId, intent === 'LINK' && store.state.session?.id].join(), () =>
      proofs.challenge(intent, (purpose, token) =>
        api.generateSiweMessage({ ...wallet, domain: host.page().host, purpose }, token),
      ),
    )

  function wanted(): [ConnectedWallet, Intent] | null {
    const { state, loaded } = store
    const { wallet } = state
    if (!loaded.configSettled || !wallet || !supports(wallet.chainId)) return null
    const { user } = viewOf(state, loaded)
    if (user && !hasWallet(user, wallet.address)) return [wallet, 'LINK']
    return state.token === null && !isLoading(state) ? [wallet, 'SIGN_IN'] : null
  }

  function prepare(): void {
    const next = wanted()
    if (next) void messages(...next)
  }

  whileRunning(() => keepReady(parts, () => wanted() && JSON.stringify(wanted()), prepare))
  return messages
}
