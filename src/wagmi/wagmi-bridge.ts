import type { Config } from 'wagmi'
import { getAccount, reconnect, signMessage, watchAccount } from 'wagmi/actions'
import type { WalletBridge } from '../client/methods/wallet/ethereum/ethereum.js'
import type { Store } from '../client/state/store.js'

/** With `ssr: true`, wagmi says "disconnected" for a moment before it starts to reconnect. */
const HYDRATION_GRACE_MS = 100

export function wagmiBridge(config: Config): WalletBridge {
  return {
    sign: (address, message) => signMessage(config, { account: address as `0x${string}`, message }),
    reread: () => reread(config),
    reconnect: () => void reconnect(config),
    hasChain: (chainId) => config.chains.some(({ id }) => id === chainId),
  }
}

/** wagmi knows only what events told it, and refuses to sign while the wallet is on another chain. */
async function reread(config: Config): Promise<void> {
  const { connections } = config.state
  const known = getAccount(config)
  if (known.status !== 'connected') return
  const { connector } = known
  const [accounts, chainId] = await Promise.all([connector.getAccounts(), connector.getChainId()])
  // An event that came meanwhile is newer than these answers.
  if (config.state.connections !== connections) return
  if (accounts[0] && accounts[0].toLowerCase() !== known.address.toLowerCase())
    connector.emitter.emit('change', { accounts })
  if (chainId && chainId !== known.chainId) connector.emitter.emit('change', { chainId })
}

/** Reports the wallet outside React's batching, so that no change is missed. */
export function reportWallet(config: Config, store: Store): () => void {
  let hydrating = true

  function report(): void {
    // Not isConnected: it is true while reconnecting, with last visit's address and no working connector.
    const { status, address, chainId } = getAccount(config)
    if (status === 'connecting' || status === 'reconnecting') {
      hydrating = false
      store.dispatch({ type: 'WALLET_CONNECTING' })
    } else if (status === 'connected' || !hydrating) {
      hydrating = false
      const wallet = address && chainId ? { address: address.toLowerCase(), chainId } : null
      store.dispatch({ type: 'WALLET_SETTLED', wallet })
    }
  }

  report()
  const unwatch = watchAccount(config, { onChange: report })
  const timer = setTimeout(() => {
    if (!hydrating) return
    hydrating = false
    report()
  }, HYDRATION_GRACE_MS)
  return () => {
    clearTimeout(timer)
    unwatch()
  }
}
