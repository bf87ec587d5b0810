import { AuthClientError } from '../../../api/errors.js'
import { keepLoading } from '../../../api/retry.js'
import { all, type Stop } from '../../../host/host.js'
import type { WalletParts } from '../auto-prompts.js'

/** The one part of the client that is loaded on demand. No wallet is offered before it has come, so no prompt waits for it. */
export function loadSolanaWhenWanted(parts: WalletParts): void {
  const { host, storage, store, whileRunning } = parts
  const setSolana = store.own('solanaWallets', 'solanaError')
  // A session that a Solana wallet opened outlasts the setting.
  const isWanted = (): boolean => Boolean(store.loaded.config?.solana || storage.read('solana'))

  function onFailed(cause: unknown): void {
    const message = 'A part of this page did not load. Reload it.'
    setSolana({ solanaError: new AuthClientError('NETWORK_ERROR', message, { cause }) })
  }

  function load(): Stop {
    let stop: Stop | undefined
    function start(code: typeof import('./start-solana.js')): void {
      stop = code.startSolana(parts, (solanaWallets) => setSolana({ solanaWallets, solanaError: null }))
    }
    return all([keepLoading(host, () => import('./start-solana.js'), start, onFailed), () => stop?.()])
  }

  whileRunning(() => store.follow(isWanted, load))
}
