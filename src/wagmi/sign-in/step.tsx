import { createContext, type ReactElement, type ReactNode, useContext } from 'react'
import { Button, withWholeAddresses } from '../controls.js'
import { Icon } from '../icons/icon.js'
import { useTexts } from '../texts/texts-provider.js'

/** How the card's title is marked up, whichever step shows it. */
export const TitleContext = createContext<{ id?: string; level: number }>({ level: 2 })

interface StepProps {
  picture: ReactNode
  /** A ring turns around the picture while `busy`. */
  mood?: 'busy' | 'failed' | 'done' | undefined
  title: string
  message?: ReactNode
  /** Takes the message's place. */
  alert?: ReactNode
  onBack?: (() => void) | undefined
  children?: ReactNode
}

/** The layout that all steps share, so that the title and the message stay where the eye left them. */
export function Step({ picture, mood, title, message, alert, onBack, children }: StepProps): ReactElement {
  const texts = useTexts()
  const { id, level } = useContext(TitleContext)
  const Title = `h${level}` as 'h2'
  return (
    <>
      {onBack && (
        <Button look="icon" data-corner="start" aria-label={texts.back} onClick={onBack}>
          <Icon name="back" />
        </Button>
      )}
      <div className="siwegate-lead">
        {picture && (
          <div className="siwegate-picture" data-mood={mood}>
            {picture}
          </div>
        )}
        <Title className="siwegate-title" id={id} tabIndex={-1}>
          {title}
        </Title>
        <div className="siwegate-message">
          <p role="status">{!alert && withWholeAddresses(message)}</p>
          {alert}
        </div>
      </div>
      <div className="siwegate-stack siwegate-actions">{children}</div>
    </>
  )
}
