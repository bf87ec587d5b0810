import { type ReactElement, useEffect } from 'react'
import { useAuthContext } from '../auth-context.js'
import { Button } from '../controls.js'
import { MethodIcon } from '../icons/method-icon.js'
import { useTexts } from '../texts/texts-provider.js'

/** While it shows, the email field beside it offers passkeys too. */
export function PasskeyButton(): ReactElement {
  const { config, status, signInMethod, signInWithPasskey, autofillPasskey } = useAuthContext()
  const hasField = config?.email
  useEffect(() => {
    if (!hasField) return
    const offer = new AbortController()
    void autofillPasskey(offer.signal)
    return () => offer.abort()
  }, [hasField, autofillPasskey])

  return (
    <Button busy={status === 'AUTHENTICATING' && signInMethod === 'passkey'} onClick={signInWithPasskey}>
      <MethodIcon type="PASSKEY" />
      {useTexts().signInWithPasskey}
    </Button>
  )
}
