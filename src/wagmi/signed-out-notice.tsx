import type { ReactElement } from 'react'
import type { SignedOutReason } from '../client/state/auth-state.js'
import type { Texts } from '../shared/english.js'
import { useAuthContext } from './auth-context.js'
import { useTexts } from './texts/texts-provider.js'

const TEXTS = {
  WALLET_DISCONNECTED: 'endedByDisconnect',
  ACCOUNT_SWITCHED: 'endedBySwitch',
  METHOD_REMOVED: 'endedByRemoval',
  OTHER_TAB: 'endedInOtherTab',
  EXPIRED: 'endedByAge',
  REVOKED: 'endedElsewhere',
  DISABLED: 'endedByDisabling',
  ROLE_LOST: 'endedByRole',
  REFUSED: 'endedByRefusal',
} as const satisfies Record<Exclude<SignedOutReason, 'LOGGED_OUT'>, keyof Texts>

/** Says why a session has ended, unless the visitor ended it themselves. */
export function SignedOutNotice(): ReactElement | null {
  const { signedOutReason: reason } = useAuthContext()
  const texts = useTexts()
  if (!reason || reason === 'LOGGED_OUT') return null
  return (
    <p className="siwegate-alert siwegate-ended" role="status" data-calm>
      {texts[TEXTS[reason]]}
    </p>
  )
}
