import { DEV_WALLET_ICON } from '../shared/pictures/dev-wallet.js'
import { createDevWallet, type DevWalletOptions, refusal } from './provider.js'

/** Lists the wallet wherever wallets are found by EIP-6963. Gives the function that stops announcing it. */
export function announceDevWallet(options: DevWalletOptions = {}): () => void {
  if (typeof document === 'undefined') return () => undefined
  const reason = refusal(options)
  if (reason) {
    console.warn(reason)
    return () => undefined
  }
  const info = {
    // Fixed, so that announcing again after a hot reload does not list it twice.
    uuid: '0b7d5c1e-6a43-4f0d-9d6e-52c8a1f3e977',
    name: 'Throw-away wallet',
    icon: DEV_WALLET_ICON,
    rdns: 'localhost.siwegate.throw-away',
  }
  const detail = Object.freeze({ info, provider: createDevWallet(options) })
  const announce = (): void =>
    void window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
  window.addEventListener('eip6963:requestProvider', announce)
  announce()
  return () => window.removeEventListener('eip6963:requestProvider', announce)
}
