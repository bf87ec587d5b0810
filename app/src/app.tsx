import { type ReactElement, useEffect, useRef, useState } from 'react'
import { type AuthConfig, AuthProvider, TextsProvider, useAuthContext } from 'siwegate/wagmi'
import { type Config, WagmiProvider } from 'wagmi'
import { AccountPage } from './account-page.js'
import { addsWallet, endpoint, hasLoggedOut, page, session } from './environment.js'
import { OwnLogout } from './own-logout.js'
import { SignInPage } from './sign-in-page.js'
import { texts } from './texts.js'
import { useRainbowKit } from './use-rainbow-kit.js'
import { useReturn } from './use-return.js'

export function App({ config, wagmi }: { config: AuthConfig; wagmi: Config }): ReactElement {
  return (
    <WagmiProvider config={wagmi}>
      <AuthProvider
        endpoint={endpoint}
        session={session}
        logoutOnDisconnect={page.logoutOnDisconnect}
        // A prompt that nobody asked for could undo a logout, or open a second account with the wallet that is to be added.
        autoAuthenticate={!addsWallet && !hasLoggedOut}
      >
        <TextsProvider texts={texts}>
          <OwnLogout>
            <Page config={config} />
          </OwnLogout>
        </TextsProvider>
      </AuthProvider>
    </WagmiProvider>
  )
}

function Page({ config }: { config: AuthConfig }): ReactElement {
  const { appName } = config
  const { isAuthenticated, status } = useAuthContext()
  const leaving = useReturn()
  const [dialogs, open] = useRainbowKit(config)
  const [deleted, setDeleted] = useState(false)
  if (deleted && status === 'AUTHENTICATING') setDeleted(false)
  const atAccount = isAuthenticated && !leaving && !addsWallet
  const title = atAccount ? texts.yourAccount : addsWallet ? texts.addWallet : texts.signIn
  const shown = useRef(atAccount)

  useEffect(() => {
    document.title = `${title} · ${appName}`
    if (shown.current === atAccount) return
    shown.current = atAccount
    window.scrollTo(0, 0)
    // The control that had the focus is gone, and the heading tells a screen reader what happened.
    document.querySelector<HTMLElement>('main h1')?.focus()
  }, [atAccount, title, appName])

  return (
    <>
      {atAccount ? (
        <AccountPage appName={appName} open={open} onDeleted={() => setDeleted(true)} />
      ) : (
        <SignInPage open={open} deleted={deleted} />
      )}
      {dialogs}
    </>
  )
}
