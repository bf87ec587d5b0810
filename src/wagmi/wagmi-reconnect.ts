import type { Config, Connector, State } from 'wagmi'
import { reconnect } from 'wagmi/actions'
import { all, type Stop } from '../client/host/host.js'
import { sessionOf } from '../client/state/auth-state.js'
import { restored, type Store } from '../client/state/store.js'

// wagmi reconnects by asking one connector after another, with no deadline, and says "connected" only after the
// last. So one extension that never answers would hold up every wallet for good.

/** By then wagmi has usually finished. */
const ASK_ALL_AFTER_MS = 500
/** Wallets that have not answered by then count as not connected, until they do answer. */
const PATIENCE_MS = 5000

const isPending = ({ status }: State): boolean => status === 'connecting' || status === 'reconnecting'
const connectionIn = ({ connections, current }: State): { connector: Partial<Connector> } | undefined =>
  connections.get(current ?? '')
/** Last visit's connection comes out of storage without its functions. */
const isLive = (state: State): boolean => Boolean(connectionIn(state)?.connector.getAccounts)

export function reconnectWallets(config: Config): void {
  // wagmi does nothing while an earlier round is stuck. This status starts `overseeReconnecting` either way.
  config.setState((state) => ({ ...state, status: 'reconnecting' }))
  void reconnect(config)
}

/** Ends wagmi's reconnecting as soon as a wallet is back, or once it has taken too long. */
export function overseeReconnecting(config: Config, store: Store): Stop {
  let stopWaiting: Stop | undefined

  function settle(): void {
    config.setState((state) =>
      isLive(state)
        ? { ...state, status: 'connected' }
        : { ...state, status: 'disconnected', connections: new Map(), current: null },
    )
  }

  /** Only the saved session's account is taken out of turn, since any other would end that session. */
  async function takeIfAwaited(connector: Connector): Promise<void> {
    await restored(store)
    const awaited = sessionOf(store.state.token)?.wallet
    if (!awaited || !(await connector.isAuthorized())) return
    const [account] = await connector.getAccounts()
    if (account?.toLowerCase() !== awaited) return
    const connection = await connector.connect({ isReconnecting: true })
    if (config.state.status === 'connected') return
    config.setState((state) => ({ ...state, status: 'connected' }))
    connector.emitter.emit('connect', connection as never)
  }

  function wait(): Stop {
    function askAll(): void {
      for (const connector of config.connectors) takeIfAwaited(connector).catch(() => undefined)
    }
    const timers = [setTimeout(askAll, ASK_ALL_AFTER_MS), setTimeout(settle, PATIENCE_MS)]
    return () => timers.forEach(clearTimeout)
  }

  function follow(state: State, before?: State): void {
    const isBack =
      state.status === 'reconnecting'
        ? connectionIn(state) !== (before && connectionIn(before))
        : state.current !== before?.current
    if (state.status !== 'connected' && isBack && isLive(state)) settle()
    else if (!isPending(state)) {
      stopWaiting?.()
      stopWaiting = undefined
    } else if (store.state.walletStatus === 'unknown' || state.status === 'reconnecting') {
      // Any later "connecting" is a prompt, which a person may take their time over.
      stopWaiting ??= wait()
    }
  }

  const unsubscribe = config.subscribe((state) => state, follow)
  follow(config.state)
  return all([unsubscribe, () => stopWaiting?.()])
}
