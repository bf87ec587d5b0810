import type { EIP1193Provider } from 'viem'
import { type CreateConnectorFn, createConnector, injected } from 'wagmi'
import { DEV_WALLET_ICON } from '../../src/shared/pictures/dev-wallet.js'
import { listed } from './listed-connector.js'
import { texts } from './texts.js'

const ID = 'throw-away'

/** Listed and not announced, because RainbowKit's phone dialog leaves announced wallets out. */
export function devWallet(chainId: number): CreateConnectorFn {
  let start: () => void
  // Its signing code is large, and so is loaded at the first request.
  const wallet = new Promise<void>((resolve) => {
    start = resolve
  })
    .then(() => import('./dev-wallet.js'))
    // The server has said that this is development, wherever it runs.
    .then(({ createDevWallet }) => createDevWallet({ chainId, allowAnyHost: true }))
  const provider = {
    async request(request: never): Promise<unknown> {
      start()
      return (await wallet).request(request)
    },
    on: (event, listener) => void wallet.then(({ on }) => on(event, listener)),
    removeListener: (event, listener) =>
      void wallet.then(({ removeListener }) => removeListener(event, listener)),
  } as EIP1193Provider

  const plain = injected({
    target: { id: ID, name: texts.throwAwayWallet, icon: DEV_WALLET_ICON, provider: () => provider },
  })
  const connector = createConnector((config) => ({
    ...plain(config),
    // Asked of every wallet as the page loads.
    async isAuthorized(): Promise<boolean> {
      return (await config.storage?.getItem('recentConnectorId')) === ID && plain(config).isAuthorized()
    },
  }))
  return listed(connector, {
    groupName: texts.developmentGroup,
    groupIndex: 3,
    iconUrl: DEV_WALLET_ICON,
    isInstalled: () => true,
  })
}
