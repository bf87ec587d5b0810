import type { ReactElement } from 'react'
import { isPhone } from '../shared/devices.js'
import { pageToOpen, WALLET_APPS } from '../shared/wallet-apps.js'
import { Button, Hint } from './controls.js'
import { Logo, WalletIcon } from './icons/icon.js'
import { useHost } from './internals.js'
import { useTexts } from './texts/texts-provider.js'
import type { ListedWallet } from './use-wallets.js'

interface WalletButtonProps {
  wallet: Pick<ListedWallet, 'name' | 'icon' | 'lastUsed'>
  /** Named where wallets of both chains are on offer, because one wallet may be there for each. */
  chain?: 'Ethereum' | 'Solana' | undefined
  disabled?: boolean
  busy?: boolean
  onClick(): void
}

export function WalletButton({
  wallet: { name, icon, lastUsed },
  chain,
  ...props
}: WalletButtonProps): ReactElement {
  const texts = useTexts()
  return (
    <Button look="option" aria-description={lastUsed ? texts.lastUsed : undefined} {...props}>
      <WalletIcon src={icon} />
      {chain ? (
        <span className="siwegate-chain">
          <bdi>{name}</bdi> <small>{chain}</small>
        </span>
      ) : (
        <bdi>{name}</bdi>
      )}
      {lastUsed && (
        <span className="siwegate-tag" aria-hidden="true">
          {texts.lastUsed}
        </span>
      )}
    </Button>
  )
}

/** For a browser with no wallet: where to install one or, on a phone, links that open this page in one. */
export function GetWallet({ solanaOnly }: { solanaOnly?: boolean }): ReactElement {
  const texts = useTexts()
  const host = useHost()
  const phone = isPhone(navigator)
  return (
    <div className="siwegate-stack siwegate-inset siwegate-get">
      <Hint>
        <strong>{texts.noWallet}</strong> {phone ? texts.openInOne : texts.installOne}
      </Hint>
      <div className="siwegate-tiles">
        {WALLET_APPS.filter(({ solana }) => solana || !solanaOnly).map(
          ({ name, logo, installUrl, linkTo }) => (
            <a
              key={name}
              href={phone ? linkTo(pageToOpen(host.page().href)) : installUrl}
              target={phone ? undefined : '_blank'}
              rel="noreferrer"
              aria-label={(phone ? texts.openIn : texts.install)(name)}
            >
              <Logo art={logo} />
              {name}
            </a>
          ),
        )}
      </div>
    </div>
  )
}
