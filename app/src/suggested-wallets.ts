import { type CreateConnectorFn, createConnector, injected } from 'wagmi'
import { isPhone } from '../../src/shared/devices.js'
import type { LogoArt } from '../../src/shared/pictures/logo-art.js'
import { pageToOpen, WALLET_APPS } from '../../src/shared/wallet-apps.js'
import { listed } from './listed-connector.js'
import { texts } from './texts.js'

function toDataUrl({ size, paths }: LogoArt): string {
  const shapes = paths.map(([fill, outline]) => `<path fill="${fill}" d="${outline}"/>`).join('')
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-2 -2 ${size + 4} ${size + 4}">${shapes}</svg>`
  return `data:image/svg+xml,${encodeURIComponent(svg)}`
}

/** Fills RainbowKit's dialog in a browser with no wallet. It offers to install each, or on a phone opens its app. */
export function suggestedWallets(): CreateConnectorFn[] {
  return WALLET_APPS.map(({ name, logo, installUrl, linkTo }) => {
    const absent = injected({ target: { id: `get-${name}`, name, provider: () => undefined } })
    const link = createConnector((config) => ({
      ...absent(config),
      // RainbowKit asks this first, and only of a wallet that was tapped.
      getChainId(): Promise<number> {
        location.assign(linkTo(pageToOpen(location.href)))
        return new Promise(() => undefined)
      },
    }))
    return listed(link, {
      groupName: texts.popularGroup,
      groupIndex: 2,
      iconUrl: toDataUrl(logo),
      isInstalled: () => isPhone(navigator),
      downloadUrls: { browserExtension: installUrl, mobile: installUrl },
    })
  })
}
