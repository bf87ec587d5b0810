// The pages' own controls. They look like the components' because they use the classes of the same style sheet.
import type { ComponentProps, ReactElement, ReactNode } from 'react'

interface ButtonProps extends ComponentProps<'button'> {
  look?: 'primary' | 'plain' | 'quiet' | 'danger' | 'icon'
  busy?: boolean
}

/** One that is busy or disabled ignores clicks but keeps the focus, so that a keyboard user keeps their place. */
export function Button({ look = 'plain', busy, disabled, ...props }: ButtonProps): ReactElement {
  const inert: ButtonProps = { 'aria-disabled': true, onClick: (event) => event.preventDefault() }
  return (
    <button
      type="button"
      className="siwegate-button"
      data-look={look}
      data-busy={busy || undefined}
      {...props}
      {...((busy || disabled) && inert)}
    />
  )
}

export const Row = (props: ComponentProps<'div'>): ReactElement => <div className="siwegate-row" {...props} />

export const Hint = (props: ComponentProps<'p'>): ReactElement => <p className="siwegate-hint" {...props} />

/** The action that failed may be a screen away from its message. */
const scrollTo = (element: HTMLElement | null): void => void element?.scrollIntoView({ block: 'nearest' })

/** `calm` is for news that is nobody's mistake. */
export function Alert({ calm, children }: { calm?: boolean; children?: ReactNode }): ReactElement | null {
  if (!children) return null
  return (
    <p className="siwegate-alert" role="alert" dir="auto" data-calm={calm} ref={scrollTo}>
      {children}
    </p>
  )
}
