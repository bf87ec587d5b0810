import type { ReactElement } from 'react'
import { isPhoneAgent, readDevice } from '../../shared/devices.js'
import { Button, Hint } from '../controls.js'
import { Icon } from '../icons/icon.js'
import { useTexts } from '../texts/texts-provider.js'
import type { AuthAccount } from './use-auth-account.js'

export function SessionList({ account }: { account: AuthAccount }): ReactElement {
  const texts = useTexts()
  const sessions = [...(account.sessions ?? [])].sort((a, b) => Number(b.current) - Number(a.current))

  return (
    <>
      <ul className="siwegate-list">
        {sessions.map(({ id, current, authMethod, userAgent, createdAt }) => {
          const device = texts.device(...readDevice(userAgent))
          const time = texts.time(new Date(createdAt))
          return (
            <li key={id}>
              <span className="siwegate-badge">
                <Icon name={isPhoneAgent(userAgent) ? 'phone' : 'desktop'} />
              </span>
              <div>
                <strong>{device}</strong>{' '}
                {current && <span className="siwegate-tag">{texts.thisDevice}</span>}
                <Hint>
                  {texts.methodName(authMethod)} · {time}
                </Hint>
              </div>
              {!current && (
                <Button
                  look="quiet"
                  aria-label={texts.revokeSession(device, time)}
                  disabled={account.pending === 'revokeSession'}
                  onClick={() => account.revokeSession(id)}
                >
                  {texts.revoke}
                </Button>
              )}
            </li>
          )
        })}
      </ul>
      <Button busy={account.pending === 'logoutEverywhere'} onClick={account.logoutEverywhere}>
        {texts.logOutEverywhere}
      </Button>
    </>
  )
}
