import type { Config, Connector } from 'wagmi'
import { getAccount, signMessage, watchAccount, watchConnectors } from 'wagmi/actions'
import { all } from '../client/host/host.js'
import { askChainId, noChainId } from '../client/methods/wallet/ethereum/chain-id.js'
import type { WalletBridge } from '../client/methods/wallet/ethereum/ethereum.js'
import type { Store } from '../client/state/store.js'
import { overseeReconnecting, reconnectWallets } from './wagmi-reconnect.js'

/** With `ssr: true`, wagmi says "disconnected" for a moment before it starts to reconnect. */
const HYDRATION_GRACE_MS = 100

/**
 * wagmi's injected connector waits for `eth_chainId` for ever, and reads a CAIP-2 id as NaN, after which it refuses
 * to sign. Each of its functions asks through this one.
 */
function mendChainIds(connectors: readonly Connector[]): void {
  for (const connector of connectors.filter(({ type }) => type === 'injected')) {
    const askConnector = connector.getChainId.bind(connector)
    connector.getChainId = async () => {
      const provider = await connector.getProvider()
      // One with no wallet here has its own answer, such as a link to that wallet's app.
      const chainId = await (provider ? askChainId(provider as never) : askConnector())
      if (!chainId) throw noChainId()
      return chainId
    }
  }
}

export function wagmiBridge(config: Config): WalletBridge {
  // Not in an effect: by then wagmi is reconnecting.
  mendChainIds(config.connectors)
  return {
    sign: (address, message) => signMessage(config, { account: address as `0x${string}`, message }),
    reread: () => reread(config),
    reconnect: () => reconnectWallets(config),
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

async function rereadChain(connector: Connector): Promise<void> {
  const chainId = await connector.getChainId()
  if (chainId) connector.emitter.emit('change', { chainId })
}

/** Reports the wallet outside React's batching, so that no change is missed. */
export function reportWallet(config: Config, store: Store): () => void {
  let hydrating = true

  function report(): void {
    // Not isConnected: it is true while reconnecting, with last visit's address and no working connector.
    const { status, address, chainId: told, connector } = getAccount(config)
    if (status === 'connecting' || status === 'reconnecting') {
      hydrating = false
      store.dispatch({ type: 'WALLET_CONNECTING' })
    } else if (status === 'connected' || !hydrating) {
      hydrating = false
      // An event has named the chain in a form that wagmi cannot read.
      if (connector && !told) rereadChain(connector).catch(() => undefined)
      const chainId = told || store.state.wallet?.chainId
      const wallet = address && chainId ? { address: address.toLowerCase(), chainId } : null
      store.dispatch({ type: 'WALLET_SETTLED', wallet })
    }
  }

  report()
  const unwatch = watchAccount(config, { onChange: report })
  mendChainIds(config.connectors)
  const timer = setTimeout(() => {
    if (!hydrating) return
    hydrating = false
    report()
  }, HYDRATION_GRACE_MS)
  return all([
    () => clearTimeout(timer),
    unwatch,
    watchConnectors(config, { onChange: mendChainIds }),
    overseeReconnecting(config, store),
  ])
}
