import { type ReactElement, useEffect, useId, useRef, useState } from 'react'
import { useAuthContext } from '../auth-context.js'
import { Button, classNames } from '../controls.js'
import { DialogFrame } from '../dialog.js'
import { Icon } from '../icons/icon.js'
import { keepFocus } from '../keep-focus.js'
import { useTexts } from '../texts/texts-provider.js'
import type { Branding } from './choose-step.js'
import { CurrentStep } from './current-step.js'
import { TitleContext } from './step.js'
import { useSignInSteps } from './use-sign-in-steps.js'

/** Long enough to see that it worked. */
const CLOSE_AFTER_MS = 900

export interface SignInProps extends Branding {
  /** Makes it a dialog, which shows while this is true. Without it, the card is inline. */
  open?: boolean
  /** The visitor has dismissed the dialog, or has signed in. */
  onClose?: () => void
  /** Adds a "Connect Wallet" button that opens the app's own wallet dialog. */
  onChooseWallet?: (() => void) | undefined
  /** Whether that wallet dialog is open. Without it, the card stays non-modal until its next step. */
  isChoosingWallet?: boolean
  /** Of the card's title. Default: 2. */
  headingLevel?: 1 | 2 | 3 | 4
  className?: string
}

/** Every way in that the server offers, one step at a time. */
export function SignIn(props: SignInProps): ReactElement | null {
  return props.open === false ? null : <Card {...props} />
}

function Card({
  open,
  onClose,
  onChooseWallet,
  isChoosingWallet,
  headingLevel = 2,
  className,
  ...branding
}: SignInProps): ReactElement {
  const { status, signInMethod, awaitingApproval } = useAuthContext()
  const texts = useTexts()
  const id = useId()
  /** The app's wallet dialog may be open, and a modal one would block it. */
  const [yielding, setYielding] = useState(false)
  const steps = useSignInSteps(
    onChooseWallet &&
      ((): void => {
        setYielding(true)
        onChooseWallet()
      }),
  )
  const { step } = steps

  const shown = useRef(step)
  useEffect(() => {
    const before = shown.current
    shown.current = step
    if (before === step) return
    setYielding(false)
    // The control that had the focus is gone, and the title tells a screen reader what came instead.
    if (step !== 'restoring' && before !== 'restoring' && document.activeElement === document.body)
      document.getElementById(id)?.focus()
  }, [step, id])

  const close = useRef(onClose)
  useEffect(() => {
    close.current = onClose
  })
  useEffect(() => {
    if (!open || step !== 'done') return
    const timer = setTimeout(() => close.current?.(), CLOSE_AFTER_MS)
    return () => clearTimeout(timer)
  }, [open, step])

  function dismiss(): void {
    // A code that is on its way, or approvals that owners are gathering, are not given up.
    if (step !== 'code' && !awaitingApproval) steps.back()
    onClose?.()
  }

  const content = (
    <div
      ref={keepFocus}
      className={classNames('siwegate-card', className)}
      data-auth-status={status}
      data-step={step}
    >
      <TitleContext.Provider value={{ id, level: headingLevel }}>
        <CurrentStep steps={steps} {...branding} />
      </TitleContext.Provider>
      {open && (
        <Button look="icon" data-corner="end" aria-label={texts.close} onClick={dismiss}>
          <Icon name="close" />
        </Button>
      )}
    </div>
  )
  if (!open) return content
  // A password manager draws its prompt in the page, as some wallets do.
  const waiting = steps.waiting || (status === 'AUTHENTICATING' && signInMethod === 'passkey')
  return (
    <DialogFrame
      className="siwegate-sheet"
      aria-labelledby={id}
      modal={!(isChoosingWallet ?? yielding) && !waiting}
      onClose={dismiss}
    >
      {content}
    </DialogFrame>
  )
}
