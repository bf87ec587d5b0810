import type { Column, Layout } from './csv-columns.js'
import type { ImportedMethod, SourceContext } from './entry.js'
import {
  findProvider,
  readOtherWallet,
  readProviderId,
  readSwitch,
  readWallet,
  readWritten,
} from './values.js'

const PREFIX = 'verifiedcredential'
const HOLDS = new Map<string, Column['holds']>([
  ['usercreatedat', 'created_at'],
  [`${PREFIX}address`, 'wallet'],
  [`${PREFIX}email`, 'email'],
  ...['chain', 'format', 'oauthprovider', 'oauthaccountid', 'walletprovider', 'signinenabled'].map(
    (name) => [PREFIX + name, 'credential'] as const,
  ),
])
const ETHEREUM = /^(?:evm|eth|ethereum|eip155)?$/
const KEPT = /embedded|smartcontract/

/** Dynamic's CSV has a row for each credential. Its `user_email` is only what the user typed, and is not read. */
export const dynamicTable: Layout = {
  isMark: (name) => name === `${PREFIX}address` || name === `${PREFIX}email`,

  readName: (name) => HOLDS.get(name),

  readMethods(cells, context) {
    const field = (name: string): string => cells.get(PREFIX + name) ?? ''
    if (field('signinenabled') && !readSwitch(field('signinenabled'))) {
      context.findings.leaveOut('credential with sign-in off')
      return []
    }
    const format = field('format').toLowerCase()
    const provider = field('oauthprovider').toLowerCase()
    const methods = [field('address') ? readCredentialWallet(field, context) : undefined]
    const known = field('oauthaccountid') ? findProvider(provider) : undefined
    // An address that a provider reports may never have been checked.
    const hasEmail = field('email') && (format ? format === 'email' : !provider)
    if (hasEmail) methods.push(readWritten('EMAIL', field('email'), context))
    else if (known) methods.push(readProviderId(known, field('oauthaccountid'), context))
    else if (!field('address') && (provider || format))
      context.findings.leaveOut(`${provider || format} account`)
    return methods.filter((method) => method !== undefined)
  },
}

function readCredentialWallet(
  field: (name: string) => string,
  context: SourceContext,
): ImportedMethod | undefined {
  const family = field('chain').toLowerCase().replace(/^sol$/, 'solana')
  const wallet = ETHEREUM.test(family)
    ? readWallet(field('address'), context)
    : readOtherWallet(family, field('address'), context)
  if (!wallet) return undefined
  const holder = field('walletprovider').toLowerCase()
  const needsChain = wallet.type === 'WEB3_WALLET' && !holder.includes('embedded')
  return {
    ...wallet,
    chainId: needsChain ? context.defaultChainId : undefined,
    keptByOldSystem: KEPT.test(holder),
  }
}
