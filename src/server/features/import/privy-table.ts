import type { Layout } from './csv-columns.js'
import type { ImportedMethod } from './entry.js'
import { readWallet, readWritten } from './values.js'

const WALLETS = /^(?:(?:external|embedded)(?:ethereum|solana)|smartwallet)accounts?$/
const ACCOUNT = /^(.+)accounts?$/

/** The file that Privy's dashboard exports. It names other providers' users, but not by their ids. */
export const privyTable: Layout = {
  isMark: (name) => WALLETS.test(name),

  readName(name) {
    if (WALLETS.test(name)) return 'wallet'
    const kind = ACCOUNT.exec(name)?.[1]
    if (kind === undefined) return undefined
    return kind === 'email' ? 'email' : 'counted'
  },

  readMethods(cells, context) {
    return [...cells].flatMap(([name, text]): ImportedMethod[] => {
      const kind = ACCOUNT.exec(name)?.[1]
      const values = text.split(/[\s,;"[\]]+/).filter(Boolean)
      if (kind === 'email') return values.map((value) => readWritten('EMAIL', value, context))
      if (!WALLETS.test(name)) {
        context.findings.leaveOut(`${kind} account`)
        return []
      }
      return values
        .flatMap((value) => readWallet(value, context) ?? [])
        .map((wallet) => ({
          ...wallet,
          // An embedded wallet is a key, which needs no chain.
          chainId:
            wallet.type === 'WEB3_WALLET' && !name.startsWith('embedded')
              ? context.defaultChainId
              : undefined,
          keptByOldSystem: !name.startsWith('external'),
        }))
    })
  },
}
