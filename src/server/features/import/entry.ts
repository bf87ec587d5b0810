import type { AuthMethodType, OAuthProvider } from '../../../shared/method-types.js'
import type { WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import type { Bytes } from '../../platform/text/decode-text.js'
import type { ColumnChoices } from './fields.js'
import type { Findings } from './findings.js'

export interface ImportedMethod {
  type: AuthMethodType
  identifier: string
  label?: string
  namespace?: string
  /** Where a contract's signature counts for this wallet. */
  chainId?: number
  /** The old system holds its key, so it is no way in by itself. */
  keptByOldSystem?: boolean
}

/** After an email or OAuth sign-in a token names the earliest wallet, which should be the user's own. */
export function ownWalletsFirst(methods: ImportedMethod[]): ImportedMethod[] {
  return methods.sort((a, b) => Number(a.keptByOldSystem ?? false) - Number(b.keptByOldSystem ?? false))
}

/** What one place in the file says about a user. Entries with one external id add up. */
export interface Entry {
  line: number
  externalId?: string
  createdAt?: number
  disabled?: boolean
  methods: ImportedMethod[]
}

export interface SourceContext {
  identifiers: readonly WrittenIdentifier[]
  /** Their ids are counted and left out. */
  hiddenProviders?: readonly OAuthProvider[]
  /** For wallets that the file gives no chain. */
  defaultChainId?: number
  choices?: ColumnChoices
  findings: Findings
}

/** Reads another system's users. A bad value goes to `findings`, and the reading goes on. */
export type Source = (input: Bytes, context: SourceContext) => AsyncGenerator<Entry>
