import { useEffect, useMemo } from 'react'
import { type Config, type Connector, useConfig, useConnectors } from 'wagmi'
import { connect, getAccount } from 'wagmi/actions'
import type { AuthController } from '../client/controller.js'
import type { Connection } from '../client/methods/wallet/ethereum/connect.js'
import type { AuthResult } from '../client/state/auth-result.js'
import { useInternals } from './internals.js'

/** wagmi's connectors of these types pass no capabilities on, so a nonce would be fetched for nothing. */
const WITHOUT_CAPABILITIES = ['injected', 'walletConnect', 'metaMask', 'safe', 'mock']

const DOUBLE_CLICK_MS = 1000

const maySign = ({ type }: Connector): boolean => !WITHOUT_CAPABILITIES.includes(type)

function connectionTo(wagmi: Config, connector: Connector): Connection {
  return {
    maySign: maySign(connector),
    async connect(capabilities): ReturnType<Connection['connect']> {
      const extra: object | undefined = capabilities && { capabilities, withCapabilities: true }
      const { accounts } = await connect(wagmi, { connector, ...extra })
      // A wagmi that knows nothing of capabilities gives a bare address here.
      return (accounts[0] as { capabilities?: Record<string, unknown> }).capabilities
    },
  }
}

type WalletSignIn = (connector: Connector) => Promise<AuthResult>

function createSignIn({ store, ethereum }: AuthController, wagmi: Config): WalletSignIn {
  let open: { connector: Connector; result: Promise<AuthResult>; at: number } | undefined

  return (connector) => {
    // A second tap joins an attempt that is under way. Connecting to a saved session is none, and may never end.
    const isDoubleClick = store.state.status !== 'REJECTED' && Date.now() - (open?.at ?? 0) < DOUBLE_CLICK_MS
    if (open?.connector === connector && (isDoubleClick || store.state.status === 'AUTHENTICATING'))
      return open.result
    const { status, address, connector: current } = getAccount(wagmi)
    if (status === 'connected' && current.uid === connector.uid) return ethereum.authenticate(address)
    const result: Promise<AuthResult> = ethereum
      .connectAndSignIn(connectionTo(wagmi, connector))
      .finally(() => {
        if (open?.result === result) open = undefined
      })
    open = { connector, result, at: Date.now() }
    return result
  }
}

/** Gives a function that connects a wallet and signs in: in one prompt where the connector has ERC-7846. */
export function useWalletSignIn(): (connector: Connector) => Promise<AuthResult> {
  const { controller } = useInternals()
  const wagmi = useConfig()
  const anyMaySign = useConnectors().some(maySign)
  useEffect(() => controller.ethereum.prepareToConnect(() => anyMaySign), [controller, anyMaySign])
  return useMemo(() => createSignIn(controller, wagmi), [controller, wagmi])
}
