import { performance } from 'node:perf_hooks'
import type { Chain } from 'viem'

export type Viem = typeof import('viem')

const PRELOAD_DELAY_MS = 1000
/** The share of the time that the event loop is at work. */
const BUSY = 0.5

/** viem takes longer to load than the rest of the server, and key wallets never need it. */
export function loadViem(): Promise<Viem> {
  return import('viem')
}

export function loadViemEns(): Promise<typeof import('viem/ens')> {
  return import('viem/ens')
}

/** viem's definition of a chain. None for an id that unlike chains share, as local ones share 1337. */
export async function loadChainDefinition(chainId: number): Promise<Chain | undefined> {
  const all: Chain[] = Object.values(await import('viem/chains'))
  const [first, ...others] = all.filter((chain: Chain): boolean => chain?.id === chainId)
  return others.every((other: Chain): boolean => other.verifyHash === first?.verifyHash) ? first : undefined
}

/** Loads in a quiet second, so that neither the start, a crowd nor the first sign-in waits for it. */
export function preload(load: () => Promise<unknown>): void {
  const before = performance.eventLoopUtilization?.()
  setTimeout((): void => {
    if (performance.eventLoopUtilization?.(before).utilization > BUSY) preload(load)
    // A failure to load is reported by the first call that needs the module.
    else load().catch((): void => {})
  }, PRELOAD_DELAY_MS).unref()
}
