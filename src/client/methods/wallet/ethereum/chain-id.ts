import { within } from '../within.js'

const NEXT_WAY_AFTER_MS = 1000
const LAST_CHANCE_MS = 3000

interface Provider {
  request(request: never): Promise<unknown>
  chainId?: unknown
}

/** Wallets give hexadecimal or decimal text, a number or a CAIP-2 id. */
export function toChainId(given: unknown): number | undefined {
  const id = Number(String(given).replace(/^eip155:/, ''))
  return Number.isSafeInteger(id) && id > 0 ? id : undefined
}

/** By `eth_chainId`, or else by the two ways that came before it. Undefined if none tells within five seconds. */
export async function askChainId(provider: Provider): Promise<number | undefined> {
  const ask = async (method: string): Promise<number | undefined> =>
    toChainId(await provider.request({ method } as never))
  const asked = ask('eth_chainId')
  return (
    (await within(NEXT_WAY_AFTER_MS, () => asked)) ??
    toChainId(provider.chainId) ??
    (await within(NEXT_WAY_AFTER_MS, () => ask('net_version'))) ??
    within(LAST_CHANCE_MS, () => asked)
  )
}

export const noChainId = (): Error => new Error('it did not say which network it is on')
