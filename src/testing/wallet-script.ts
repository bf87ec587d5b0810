import { randomUUID } from 'node:crypto'
import { DEV_WALLET_ICON } from '../shared/pictures/dev-wallet.js'

/**
 * Puts a connected wallet in a page, as `window.ethereum` and by EIP-6963. It is text and not a function, which a
 * test runner's coverage or transpiler would rewrite.
 */
export function walletScript(address: string, chainId: string): string {
  const answers = { eth_accounts: [address], eth_requestAccounts: [address], eth_chainId: chainId }
  const info = {
    uuid: randomUUID(),
    name: 'Test wallet',
    icon: DEV_WALLET_ICON,
    rdns: 'localhost.siwegate.test',
  }
  return `{
    const answers = ${JSON.stringify(answers)}
    const provider = {
      async request({ method }) {
        if (method in answers) return answers[method]
        throw Object.assign(new Error('The test wallet cannot do ' + method + '.'), { code: 4200 })
      },
      on() {},
      removeListener() {},
    }
    const detail = { info: ${JSON.stringify(info)}, provider }
    const announce = () => window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
    window.ethereum = provider
    window.addEventListener('eip6963:requestProvider', announce)
    announce()
  }`
}
