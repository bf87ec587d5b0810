import { type ReactElement, type ReactNode, useId, useLayoutEffect, useRef } from 'react'
import { Hint } from '../ui/controls.js'

interface DialogProps {
  title: string
  hint: string
  onClose(): void
  children: ReactNode
}

/** The browser's own modal dialog, which moves the focus in and hands it back. */
export function Dialog({ title, hint, onClose, children }: DialogProps): ReactElement {
  const id = useId()
  const dialog = useRef<HTMLDialogElement>(null)

  // A layout effect, so that it closes before it is removed.
  useLayoutEffect(() => {
    const element = dialog.current
    // Safari has had the element's methods only since 15.4.
    if (!element?.showModal) return element?.setAttribute('open', '')
    element.showModal()
    return () => element.close()
  }, [])

  return (
    <dialog
      ref={dialog}
      className="siwegate-dialog"
      aria-labelledby={id}
      aria-describedby={`${id}-hint`}
      onCancel={onClose}
    >
      <div className="siwegate-stack">
        <h2 id={id}>{title}</h2>
        <Hint id={`${id}-hint`}>{hint}</Hint>
        {children}
      </div>
    </dialog>
  )
}
