import type { ReactElement, ReactNode } from 'react'
import { useConfig } from 'wagmi'
import type { OAuthProvider } from '../../client/api/api-types.js'
import { PROVIDER_LOGOS } from '../../shared/pictures/provider-logos.js'
import { useAuthContext } from '../auth-context.js'
import { Button, Hint } from '../controls.js'
import { AddressStep } from '../email-form.js'
import { Icon, WalletIcon } from '../icons/icon.js'
import { shortAddress } from '../labels.js'
import { ProviderButton } from '../oauth-buttons.js'
import { ErrorAlert, failedWith } from '../texts/error-alert.js'
import { useTexts } from '../texts/texts-provider.js'
import { disconnectAll } from '../use-wallets.js'
import { GetWallet, WalletButton } from '../wallet-list.js'
import { SolanaWallets } from './solana-wallets.js'
import { Step } from './step.js'
import type { SignInSteps } from './use-sign-in-steps.js'

export interface Branding {
  /** Shown above the title, such as an `<img>`. */
  logo?: ReactNode
  termsUrl?: string | undefined
  privacyUrl?: string | undefined
}

interface ChooseStepProps extends Branding {
  steps: SignInSteps
}

export function ChooseStep({ steps, logo, termsUrl, privacyUrl }: ChooseStepProps): ReactElement {
  const { config, status, error, signInMethod } = useAuthContext()
  const texts = useTexts()
  const providers = config?.oauthProviders ?? []
  // A wallet's failure has had its own step, and an email's shows at its field.
  const failed = error && (signInMethod ?? 'oauth') === 'oauth'
  const link = (url: string | undefined, text: string): ReactNode =>
    url && (
      <a href={url} target="_blank" rel="noreferrer">
        {text}
      </a>
    )

  return (
    <Step
      picture={logo}
      title={config ? texts.signInTo(config.appName) : texts.signIn}
      message={status === 'WAITING_FOR_WALLET' ? texts.unlockWallet : texts.intro}
      alert={failed && <ErrorAlert of={failedWith(error)} />}
    >
      {config?.chains.length === 0 ? (
        <SolanaWallets onChoose={steps.signInWith} alone />
      ) : (
        <Wallets steps={steps} />
      )}
      {(config?.email || providers.length > 0) && <p className="siwegate-divider">{texts.or}</p>}
      {config?.email && <AddressStep flow={steps.email} draft={steps.draft} compact />}
      <Providers providers={providers} onChoose={steps.leaveFor} />
      {(termsUrl || privacyUrl) && (
        <p className="siwegate-legal">
          {texts.agreement(link(termsUrl, texts.terms), link(privacyUrl, texts.privacy))}
        </p>
      )}
    </Step>
  )
}

function Wallets({ steps }: { steps: SignInSteps }): ReactElement {
  const { wallets, connected, signInWith, chooseWallet } = steps
  const texts = useTexts()
  const wagmi = useConfig()
  const { config, solanaWallets } = useAuthContext()
  const chain = solanaWallets?.length ? 'Ethereum' : undefined
  const solanaLastUsed = solanaWallets?.[0]?.lastUsed
  const solana = config?.solana && <SolanaWallets onChoose={signInWith} />
  // The app's own dialog has the wallets that are elsewhere.
  const listed = wallets?.filter(({ installed }) => installed || !chooseWallet) ?? []
  const alone = !connected && listed.length === 0 && !chain

  return (
    <>
      {solanaLastUsed && solana}
      {connected && (
        <div className="siwegate-connected">
          <WalletIcon src={connected.icon} />
          <div>
            <strong>{connected.name}</strong>
            <Hint>
              {chain && `${chain} · `}
              <bdi dir="ltr">{shortAddress(connected.address)}</bdi>
            </Hint>
          </div>
          <Button look="primary" onClick={() => signInWith(connected)}>
            {texts.signIn}
          </Button>
          <Button
            look="icon"
            aria-label={texts.disconnect}
            title={texts.disconnect}
            onClick={() => disconnectAll(wagmi)}
          >
            <Icon name="close" />
          </Button>
        </div>
      )}
      {listed
        .filter(({ connector }) => connector.id !== connected?.connector.id)
        .map((wallet) => (
          <WalletButton
            key={wallet.connector.uid}
            wallet={solanaLastUsed ? { ...wallet, lastUsed: false } : wallet}
            chain={chain}
            onClick={() => signInWith(wallet)}
          />
        ))}
      {!solanaLastUsed && solana}
      {chooseWallet && (
        <Button look={alone ? 'primary' : 'option'} aria-haspopup="dialog" onClick={chooseWallet}>
          <Icon name="wallet" />
          {texts.connectWallet}
        </Button>
      )}
      {!connected &&
        !(config?.solana && solanaWallets?.length !== 0) &&
        wallets?.every(({ installed }) => !installed) && <GetWallet />}
    </>
  )
}

interface ProvidersProps {
  providers: OAuthProvider[]
  onChoose(provider: OAuthProvider): void
}

/** Those that a logo identifies share a row. */
function Providers({ providers, onChoose }: ProvidersProps): ReactElement {
  const withLogos = providers.filter((provider) => PROVIDER_LOGOS[provider])
  const inRow = withLogos.length > 1 ? withLogos : []
  const buttons = (shown: OAuthProvider[], says?: 'name' | 'nothing'): ReactElement[] =>
    shown.map((provider) => (
      <ProviderButton key={provider} provider={provider} says={says} onClick={() => onChoose(provider)} />
    ))
  return (
    <>
      {inRow.length > 0 && (
        <div className="siwegate-tiles">{buttons(inRow, inRow.length > 2 ? 'nothing' : 'name')}</div>
      )}
      {buttons(providers.filter((provider) => !inRow.includes(provider)))}
    </>
  )
}
