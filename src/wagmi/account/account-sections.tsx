import type { ReactElement, ReactNode } from 'react'
import { useAuthContext } from '../auth-context.js'
import { Hint } from '../controls.js'
import { describeMethod, namingMethods } from '../labels.js'
import { useTexts } from '../texts/texts-provider.js'
import { AccountPrompts } from './account-prompts.js'
import { AddMethod } from './add-method.js'
import { ConfirmButton } from './confirm-button.js'
import { MethodList } from './method-list.js'
import { SessionList } from './session-list.js'
import { useAccountWith } from './use-auth-account.js'

interface AccountSectionsProps {
  onChooseWallet?: () => void
  onDeleted?: () => void
}

export function AccountSections({ onChooseWallet, onDeleted }: AccountSectionsProps): ReactElement {
  const account = useAccountWith(onDeleted)
  const { config } = useAuthContext()
  const texts = useTexts()
  const { user } = account

  return (
    <>
      <AccountPrompts account={account} onChooseWallet={onChooseWallet} />
      {user && (
        <>
          <Section title={texts.methods} hint={texts.methodsHint}>
            <MethodList account={account} user={user} />
            <AddMethod account={account} user={user} onChooseWallet={onChooseWallet} />
          </Section>
          <Section title={texts.sessions} hint={texts.sessionsHint}>
            <SessionList account={account} />
          </Section>
          <Section title={texts.deleteAccount} hint={texts.deleteHint} inline>
            <ConfirmButton
              label={texts.deleteAccount}
              title={config ? texts.deleteTitle(config.appName) : texts.deleteAccount}
              question={texts.deleteWarning(namingMethods(user.authMethods).map(describeMethod))}
              confirmLabel={texts.confirmDelete}
              onConfirm={account.deleteAccount}
            />
          </Section>
        </>
      )}
    </>
  )
}

interface SectionProps {
  title: string
  hint: string
  /** Puts the content beside the title. */
  inline?: boolean
  children: ReactNode
}

function Section({ title, hint, inline, children }: SectionProps): ReactElement {
  return (
    <section className="siwegate-section" data-inline={inline}>
      <div>
        <h2 tabIndex={-1}>{title}</h2>
        <Hint>{hint}</Hint>
      </div>
      {children}
    </section>
  )
}
