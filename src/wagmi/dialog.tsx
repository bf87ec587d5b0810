import { type DialogHTMLAttributes, type ReactElement, useId, useLayoutEffect, useRef, useState } from 'react'
import { Hint } from './controls.js'

interface FrameProps extends Omit<DialogHTMLAttributes<HTMLDialogElement>, 'onClose'> {
  onClose(): void
  /** False leaves the page usable. A modal dialog would also block the windows that wallets draw in it. */
  modal?: boolean
}

/** The browser's own dialog, which moves the focus in and hands it back. */
export function DialogFrame({ onClose, modal = true, ...props }: FrameProps): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null)
  const [opener] = useState(() => globalThis.document?.activeElement as HTMLElement | null | undefined)
  const wasModal = useRef(modal)

  // Layout effects, so that the dialog closes before it is removed.
  useLayoutEffect(() => {
    const element = dialog.current
    // Older browsers and jsdom have the element without its methods.
    if (!element?.showModal) return element?.setAttribute('open', '')
    if (modal) element.showModal()
    else element.show()
    // Opening anew has focused the first button, where a second Enter would go back.
    if (wasModal.current !== modal) (element.querySelector<HTMLElement>('.siwegate-title') ?? element).focus()
    wasModal.current = modal
    return () => element.close()
  }, [modal])

  // The browser forgets the opener once the dialog has opened anew.
  useLayoutEffect(() => {
    const element = dialog.current
    return () => {
      const { activeElement, body } = document
      if (activeElement === body || element?.contains(activeElement)) opener?.focus()
    }
  }, [opener])

  return (
    <dialog
      ref={dialog}
      className="siwegate-dialog"
      onCancel={onClose}
      onKeyDown={({ key }) => key === 'Escape' && !modal && onClose()}
      {...props}
    />
  )
}

interface DialogProps extends Pick<FrameProps, 'onClose' | 'modal' | 'children'> {
  title: string
  hint: string
}

export function Dialog({ title, hint, children, ...frame }: DialogProps): ReactElement {
  const id = useId()
  return (
    <DialogFrame aria-labelledby={id} aria-describedby={`${id}-hint`} {...frame}>
      <div className="siwegate-stack">
        <h2 id={id}>{title}</h2>
        <Hint id={`${id}-hint`}>{hint}</Hint>
        {children}
      </div>
    </DialogFrame>
  )
}
