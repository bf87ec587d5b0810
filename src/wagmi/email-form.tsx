import { type ClipboardEvent, type FormEvent, type ReactElement, useId, useRef, useState } from 'react'
import { toAsciiDigits } from '../shared/digits.js'
import { MergePrompt } from './account/merge-prompt.js'
import { useAuthContext } from './auth-context.js'
import { Button, classNames, focusOnMount, Hint, Row } from './controls.js'
import { Icon } from './icons/icon.js'
import { ErrorAlert } from './texts/error-alert.js'
import { useTexts } from './texts/texts-provider.js'
import type { EmailCodeFlow } from './use-email-code.js'
import { useKeptEmailCode } from './use-kept-email-steps.js'

const CODE_LENGTH = 6
/** Six digits, perhaps in groups, on their own or inside a pasted subject line. */
const PASTED_CODE = /(?:^|\D)(\d{3}[\s-]?\d{3})(?!\d)/

export interface EmailFormProps {
  /** Default: SIGN_IN. */
  purpose?: 'SIGN_IN' | 'LINK'
  className?: string
}

/** Renders nothing when the server has no email set up. */
export function EmailForm({ purpose, className }: EmailFormProps): ReactElement | null {
  const { config } = useAuthContext()
  const flow = useKeptEmailCode(purpose)
  if (!config?.email) return null
  return (
    <>
      <EmailSteps flow={flow} className={className} />
      <MergePrompt after={[flow]} onMerged={flow.reset} />
    </>
  )
}

interface EmailStepsProps {
  flow: EmailCodeFlow
  autoFocus?: boolean
  /** For a card that says the rest itself. */
  compact?: boolean
  className?: string | undefined
}

export function EmailSteps(props: EmailStepsProps): ReactElement {
  const draft = useState('')
  if (props.flow.sentTo !== null) return <CodeStep {...props} />
  return <AddressStep {...props} draft={draft} autoFocus={props.autoFocus || draft[0] !== ''} />
}

interface AddressStepProps extends EmailStepsProps {
  draft: [string, (email: string) => void]
  /** Has the browser's autofill offer passkeys. */
  withPasskeys?: boolean
}

export function AddressStep({
  flow,
  draft: [email, setEmail],
  withPasskeys,
  autoFocus,
  compact,
  className,
}: AddressStepProps): ReactElement {
  const id = useId()
  const texts = useTexts()
  const busy = flow.pending === 'send'

  function submit(event: FormEvent): void {
    event.preventDefault()
    void flow.send(email)
  }

  // Browsers refuse some international addresses, so the server judges.
  return (
    <form className={classNames('siwegate-stack', className)} onSubmit={submit} noValidate>
      <label htmlFor={id} className={compact ? 'siwegate-unseen' : undefined}>
        {texts.emailAddress}
      </label>
      <div className="siwegate-field" data-compact={compact}>
        {compact && <Icon name="mail" />}
        <input
          id={id}
          className="siwegate-input"
          type="email"
          name="email"
          dir="ltr"
          autoComplete={withPasskeys ? 'email webauthn' : 'email'}
          placeholder={texts.emailPlaceholder}
          // biome-ignore lint/a11y/noAutofocus: only when it replaces the control that had the focus
          autoFocus={autoFocus}
          value={email}
          onChange={(event) => setEmail(event.target.value)}
          aria-invalid={flow.error !== null}
          aria-describedby={flow.error ? `${id}-error` : undefined}
        />
        {compact && (
          <Button
            type="submit"
            look={email ? 'primary' : 'icon'}
            busy={busy}
            aria-label={texts.sendCode}
            title={texts.sendCode}
          >
            <Icon name="next" />
          </Button>
        )}
      </div>
      <ErrorAlert id={`${id}-error`} of={flow} />
      {!compact && (
        <Button type="submit" busy={busy}>
          {texts.sendCode}
        </Button>
      )}
    </form>
  )
}

export function CodeStep({ flow, compact, className }: EmailStepsProps): ReactElement {
  const id = useId()
  const texts = useTexts()
  const form = useRef<HTMLFormElement>(null)
  const [code, setCode] = useState('')
  const usedUp = flow.errorCode === 'CODE_INVALID' && flow.retryAfterSeconds === 0

  async function verify(digits: string): Promise<void> {
    await flow.verify(digits)
    // Still here, so it was refused: typing replaces it.
    form.current?.querySelector('input')?.select()
  }

  function enter(text: string): void {
    const digits = toAsciiDigits(text.normalize('NFKC')).replace(/\D/g, '').slice(0, CODE_LENGTH)
    setCode(digits)
    if (digits.length === CODE_LENGTH && digits !== code) void verify(digits)
  }

  function paste(event: ClipboardEvent): void {
    const found = PASTED_CODE.exec(toAsciiDigits(event.clipboardData.getData('text')))?.[1]
    if (!found) return
    event.preventDefault()
    enter(found)
  }

  function submit(event: FormEvent): void {
    event.preventDefault()
    void verify(code)
  }

  function resend(): void {
    setCode('')
    form.current?.querySelector('input')?.focus()
    void flow.send(flow.sentTo ?? '')
  }

  return (
    <form ref={form} className={classNames('siwegate-stack', className)} onSubmit={submit}>
      <label htmlFor={id} className={compact ? 'siwegate-unseen' : undefined}>
        {texts.code}
      </label>
      <Hint id={`${id}-hint`} hidden={compact}>
        {texts.codeSentTo(<strong dir="ltr">{flow.sentTo}</strong>)}
      </Hint>
      <input
        id={id}
        ref={focusOnMount}
        className="siwegate-input siwegate-code"
        name="code"
        dir="ltr"
        placeholder="······"
        inputMode="numeric"
        autoComplete="one-time-code"
        required
        pattern="\d{6}"
        value={code}
        onChange={(event) => enter(event.target.value)}
        onPaste={paste}
        aria-invalid={flow.error !== null && !flow.mergeOffer}
        aria-describedby={`${id}-${flow.error ? 'error' : 'hint'}`}
      />
      <ErrorAlert id={`${id}-error`} of={flow} />
      <Button type="submit" look={usedUp ? 'plain' : 'primary'} busy={flow.pending === 'verify'}>
        {texts.verifyCode}
      </Button>
      <Row>
        <Button
          look={usedUp ? 'primary' : 'quiet'}
          busy={flow.pending === 'send'}
          disabled={flow.resendIn > 0}
          onClick={resend}
        >
          {flow.resendIn > 0 ? texts.resendIn(flow.resendIn) : texts.resend}
        </Button>
        <Button look="quiet" onClick={flow.reset}>
          {texts.changeEmail}
        </Button>
      </Row>
    </form>
  )
}
