import type { ReactElement } from 'react'
import { Alert, Button } from '../ui/controls.js'
import { AppLogo } from './branding.js'
import { texts } from './texts.js'

export function Unavailable(): ReactElement {
  return (
    <main className="centered">
      <div className="siwegate siwegate-card" data-step="choose">
        <div className="siwegate-lead">
          <div className="siwegate-picture">
            <AppLogo />
          </div>
          <h1 className="siwegate-title">{texts.unavailable}</h1>
          <div className="siwegate-message">
            <Alert calm>{texts.keepsTrying}</Alert>
          </div>
        </div>
        <div className="siwegate-stack siwegate-actions">
          <Button onClick={() => location.reload()}>{texts.tryAgainNow}</Button>
        </div>
      </div>
    </main>
  )
}
