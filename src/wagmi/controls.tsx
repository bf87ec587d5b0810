import type { ButtonHTMLAttributes, HTMLAttributes, ReactElement, ReactNode } from 'react'
import { shortAddress } from './labels.js'
import { useTexts } from './texts/texts-provider.js'

export interface ButtonProps extends ButtonHTMLAttributes<HTMLButtonElement> {
  look?: 'primary' | 'plain' | 'quiet' | 'danger' | 'option' | 'icon'
  /** Shows a spinner and ignores clicks. */
  busy?: boolean
}

/** Stays focusable while unavailable, so that a keyboard user does not lose their place. */
export function Button({ look = 'plain', busy, disabled, onClick, ...props }: ButtonProps): ReactElement {
  const unavailable = busy || disabled
  return (
    <button
      type="button"
      className="siwegate-button"
      data-look={look}
      data-busy={busy || undefined}
      aria-disabled={unavailable || undefined}
      // The second half of a double click may land on a button of the next step, such as Cancel.
      onClick={(event) => (unavailable || event.detail > 1 ? event.preventDefault() : onClick?.(event))}
      {...props}
    />
  )
}

export function CancelButton({ onClick }: { onClick(): void }): ReactElement {
  return (
    <Button look="quiet" onClick={onClick}>
      {useTexts().cancel}
    </Button>
  )
}

export function Row({ children }: { children: ReactNode }): ReactElement {
  return <div className="siwegate-row">{children}</div>
}

/** A line may break after "…", which would cut a shortened address in two. */
export function withWholeAddresses(text: ReactNode): ReactNode {
  if (typeof text !== 'string') return text
  return text.split(/(\w{4,6}…\w{4})/).map((part, place) =>
    place % 2 ? (
      // biome-ignore lint/suspicious/noArrayIndexKey: the parts never move
      <bdi key={place} className="siwegate-short" dir="ltr">
        {part}
      </bdi>
    ) : (
      part
    ),
  )
}

export function Hint({ children, ...props }: HTMLAttributes<HTMLParagraphElement>): ReactElement {
  return (
    <p className="siwegate-hint" {...props}>
      {withWholeAddresses(children)}
    </p>
  )
}

/** Always rendered: screen readers announce changes only in a region that was already there. */
export function Status({ children }: { children?: ReactNode }): ReactElement {
  return (
    <p className="siwegate-status" role="status">
      {withWholeAddresses(children)}
    </p>
  )
}

/** Puts the account that is asked to sign above a message, so that nobody signs with another by mistake. */
export function Signer(props: {
  address: string | false | null | undefined
  children: ReactNode
}): ReactElement {
  return (
    <>
      {props.address && (
        <strong className="siwegate-signer" dir="ltr">
          {shortAddress(props.address)}{' '}
        </strong>
      )}
      {withWholeAddresses(props.children)}
    </>
  )
}

interface AlertProps {
  id?: string | undefined
  /** For news that is nobody's mistake. */
  calm?: boolean | undefined
  children?: ReactNode
}

export function Alert({ id, calm, children }: AlertProps): ReactElement | null {
  if (!children) return null
  // A message that has no translation is in English, whichever way the page runs.
  return (
    <p className="siwegate-alert" role="alert" dir="auto" id={id} data-calm={calm} ref={reveal}>
      {children}
    </p>
  )
}

/** The action that failed may be a screen away from its message. */
function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView?.({ block: 'nearest' })
}

export function classNames(own: string, extra: string | undefined): string {
  return `siwegate ${own}${extra ? ` ${extra}` : ''}`
}

/** A ref for an element that takes the place of the one that had the focus. */
export function focusOnMount(element: HTMLElement | null): void {
  element?.focus()
}
