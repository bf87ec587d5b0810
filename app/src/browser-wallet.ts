import type { EIP1193Provider } from 'viem'
import { type CreateConnectorFn, injected } from 'wagmi'
import { isPhone } from '../../src/shared/devices.js'
import iconUrl from './browser-wallet.svg'
import { listed } from './listed-connector.js'
import { texts } from './texts.js'

/** Wallets answer at once when they are asked by EIP-6963. */
function announcedProviders(): EIP1193Provider[] {
  const providers: EIP1193Provider[] = []
  const note = ({ detail }: CustomEventInit): unknown => detail?.info && providers.push(detail.provider)
  window.addEventListener('eip6963:announceProvider', note)
  window.dispatchEvent(new Event('eip6963:requestProvider'))
  window.removeEventListener('eip6963:announceProvider', note)
  return providers
}

export function browserProvider(): EIP1193Provider | undefined {
  return Reflect.get(window, 'ethereum') ?? announcedProviders()[0]
}

/** The way in for a wallet that RainbowKit would not list: one that does not announce itself, or any on a phone. */
export function browserWallet(): CreateConnectorFn {
  const needed = (): boolean => isPhone(navigator) || announcedProviders().length === 0
  const provider = (): EIP1193Provider | undefined => (needed() ? browserProvider() : undefined)
  return listed(injected({ target: { id: 'browser', name: texts.browserWallet, provider } }), {
    groupName: texts.walletsGroup,
    groupIndex: 1,
    iconUrl,
    isInstalled: () => provider() !== undefined,
  })
}
