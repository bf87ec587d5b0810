import { useEffect, useState } from 'react'
import { type Config, type Connector, useConfig, useConnectors } from 'wagmi'
import { disconnect, getConnections } from 'wagmi/actions'
import { all, type Host } from '../client/host/host.js'
import { within } from '../client/methods/wallet/within.js'
import { useHost } from './internals.js'
import { useTexts } from './texts/texts-provider.js'

/** One connector that never answers must not keep the others from being listed or disconnected. */
const PATIENCE_MS = 1000

export interface ListedWallet {
  connector: Connector
  name: string
  icon: string | undefined
  /** False for a connector that reaches a wallet elsewhere, such as WalletConnect. */
  installed: boolean
  lastUsed: boolean
}

/** What a wallet says of itself by EIP-6963. */
interface Announced {
  info: { rdns: string; icon: string }
  provider: unknown
}

function announcedWallets(host: Host): Announced[] {
  const found: Announced[] = []
  const stop = host.listen(
    'eip6963:announceProvider',
    ({ detail }: CustomEvent) => detail?.info && found.push(detail),
  )
  host.announce('eip6963:requestProvider')
  stop()
  return found
}

async function lastUsedId({ storage }: Config): Promise<unknown> {
  try {
    return await storage?.getItem('recentConnectorId')
  } catch {
    // Storage is blocked or corrupt.
  }
}

async function listWallets(
  host: Host,
  wagmi: Config,
  connectors: readonly Connector[],
): Promise<ListedWallet[]> {
  const recent = await lastUsedId(wagmi)
  const announced = announcedWallets(host)
  const wallets: ListedWallet[] = []
  for (const connector of connectors) {
    const { id, name, type, rdns } = connector
    if (wallets.some((wallet) => wallet.connector.id === id)) continue
    // wagmi leaves out an announced wallet that the app has a connector for.
    const own = announced.find(({ info }) => [id, rdns].flat().includes(info.rdns))?.info
    const icon = connector.icon ?? own?.icon
    const injected = type === 'injected'
    // With no icon it stands for `window.ethereum`, which is then one of the announced wallets again.
    if (
      injected &&
      ((!icon && announced.length > 0) || !(await within(PATIENCE_MS, () => connector.getProvider())))
    )
      continue
    wallets.push({ connector, name, icon, installed: injected || own !== undefined, lastUsed: id === recent })
  }
  return wallets.sort((a, b) => +b.lastUsed - +a.lastUsed || +b.installed - +a.installed)
}

/** The wallets that can be connected, the last used first. Null until they have been looked for. */
export function useWallets(): ListedWallet[] | null {
  const host = useHost()
  const wagmi = useConfig()
  const connectors = useConnectors()
  const { browserWallet } = useTexts()
  const [wallets, setWallets] = useState<ListedWallet[] | null>(null)

  useEffect(() => {
    let wanted = true
    const find = (): unknown =>
      listWallets(host, wagmi, connectors).then((found) => wanted && setWallets(found))
    find()
    return all([
      // A phone's wallet may inject itself late.
      host.listen('ethereum#initialized', find),
      host.onReturn(find),
      wagmi.subscribe(({ current }) => current, find),
      () => {
        wanted = false
      },
    ])
  }, [host, wagmi, connectors])

  return (
    wallets?.map((wallet) => (wallet.name === 'Injected' ? { ...wallet, name: browserWallet } : wallet)) ??
    null
  )
}

/** wagmi falls back on an earlier connection when the current one ends. */
export async function disconnectAll(wagmi: Config): Promise<void> {
  for (const { connector } of getConnections(wagmi))
    await within(PATIENCE_MS, () => disconnect(wagmi, { connector }).catch(console.warn))
}
