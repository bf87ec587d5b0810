import { type ReactElement, useContext, useEffect } from 'react'
import type { AuthClientError } from '../../client/api/errors.js'
import type { Host } from '../../client/host/host.js'
import type { AuthResult } from '../../client/state/auth-result.js'
import { AuthContext } from '../auth-context.js'
import { Alert } from '../controls.js'
import { useHost } from '../internals.js'
import { useTexts } from './texts-provider.js'

/** A failed action's result, or the hook that ran it. */
type Failed = Pick<AuthResult, 'error' | 'errorCode' | 'retryAfterSeconds' | 'chains' | 'mergeOffer'>

/** On a developer's own machine, whoever reads the page is the one who can mend the allow-list. */
const isLocal = (host: Host): boolean => ['localhost', '127.0.0.1'].includes(host.page().hostname)

export function failedWith(error: Error | null): Failed {
  const { message, code, retryAfterSeconds }: Partial<AuthClientError> = error ?? {}
  return { error: message, errorCode: code, retryAfterSeconds }
}

interface ErrorAlertProps {
  of: Failed
  id?: string
  /** A sentence to follow it. */
  after?: string | undefined
  calm?: boolean
}

/** Shows a failure in a visitor's words. The words that it replaces are for the operator, in the console. */
export function ErrorAlert({ of, id, after, calm }: ErrorAlertProps): ReactElement | null {
  const host = useHost()
  const { errors } = useTexts()
  const openOffer = useContext(AuthContext)?.mergeOffer
  const { error: message, errorCode: code, retryAfterSeconds } = of
  // A wallet that was imported without a chain has no network to switch to, and the server says what helps.
  const verbatim = (code === 'DOMAIN_NOT_ALLOWED' && isLocal(host)) || of.chains?.length === 0
  const own = code && !verbatim ? errors[code] : undefined
  const text =
    message &&
    (typeof own === 'function'
      ? own({ message, retryAfterSeconds: retryAfterSeconds ?? undefined })
      : (own ?? message))

  useEffect(() => {
    if (text !== message) console.warn(`siwegate: ${code}: ${message}`)
  }, [text, code, message])

  // The merge dialog is saying it. Afterwards it is only the reason why nothing was added.
  if (openOffer && of.mergeOffer === openOffer) return null
  return (
    <Alert id={id} calm={of.mergeOffer ? true : calm}>
      {text && after ? `${text} ${after}` : text}
    </Alert>
  )
}
