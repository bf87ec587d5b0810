import { type ReactElement, useRef } from 'react'
import { AddWalletCard, SignIn, useAuthContext } from 'siwegate/wagmi'
import { AppLogo } from './branding.js'
import { addsWallet, isDevelopment, page } from './environment.js'
import { texts } from './texts.js'
import type { OpenDialog } from './use-rainbow-kit.js'
import { leaveAddWallet } from './use-return.js'

export function SignInPage({ open, deleted }: { open: OpenDialog; deleted: boolean }): ReactElement {
  const { status, isLoading, isAuthenticated, config } = useAuthContext()
  const settled = useRef(false)
  // Only the first restoration is hidden: "Try again" must not blank the card.
  settled.current ||= (config !== null || status === 'ERROR') && !(isLoading && status !== 'AUTHENTICATING')

  return (
    <main className="centered" data-restoring={!settled.current || undefined}>
      {deleted && (
        <p className="note" role="status">
          {texts.deleted}
        </p>
      )}
      {addsWallet && (
        <AddWalletCard headingLevel={1} onChooseWallet={() => open('connect')} onDone={leaveAddWallet} />
      )}
      {!(addsWallet && isAuthenticated) && (
        <SignIn
          headingLevel={1}
          logo={<AppLogo />}
          termsUrl={page.termsUrl}
          privacyUrl={page.privacyUrl}
          onChooseWallet={() => open('connect')}
        />
      )}
      {isDevelopment && config?.chains.length !== 0 && (
        <p className="note">
          <strong>{texts.developmentMode}</strong> {texts.developmentHint}
        </p>
      )}
    </main>
  )
}
