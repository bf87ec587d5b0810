import { useEffect, useState } from 'react'
import type { OAuthProvider, Session, User } from '../../client/api/api-types.js'
import { cancelled } from '../../client/api/errors.js'
import { keepLoading } from '../../client/api/retry.js'
import { type AuthResult, type EmailCodeResult, failure } from '../../client/state/auth-result.js'
import { activeToken } from '../../client/state/auth-state.js'
import { useAuthContext } from '../auth-context.js'
import { useInternals } from '../internals.js'
import { type LastFailure, useAction } from '../use-action.js'
import type { EmailCodeFlow } from '../use-email-code.js'
import { useKeptEmailSteps } from '../use-kept-email-steps.js'
import { type AccountChange, type AccountChanges, accountChanges } from './account-changes.js'
import { type FreshProofRequest, useFreshProof } from './use-fresh-proof.js'

export interface AuthAccount extends LastFailure {
  user: User | null
  sessions: Session[] | null
  /** The action under way. The email form keeps its own. */
  pending: keyof AccountChanges | null
  /** Set while an action waits for the user to sign in again. */
  freshProof: FreshProofRequest | null

  /** True from `addWallet` until `linkWallet` or `cancel`. The wallet can change without a logout. */
  addingWallet: boolean
  addWallet(): Promise<AuthResult>
  /** Links the connected wallet. */
  linkWallet(): Promise<AuthResult>
  /** Links one of the context's `solanaWallets`, by its name. */
  linkSolanaWallet(name: string): Promise<AuthResult>
  /** Links an email address. */
  email: EmailCodeFlow
  linkOAuth(provider: OAuthProvider): Promise<AuthResult>
  /** The hook always gives it. It is optional so that an app's mock of this type need not have it. */
  linkPasskey?(): Promise<AuthResult>
  /** Accepts the context's `mergeOffer`, which ends the other account. It needs no new proof of the method. */
  confirmMerge(): Promise<AuthResult>
  declineMerge(): void
  unlink(methodId: string): Promise<AuthResult>
  revokeSession(sessionId: string): Promise<AuthResult>
  logoutEverywhere(): Promise<AuthResult>
  deleteAccount(): Promise<AuthResult>
  /** Stops waiting for the wallet's prompt or, if there is none, stops adding a wallet. The session stays. */
  cancel(): void
}

type WholeAccount = AuthAccount & Required<Pick<AuthAccount, 'linkPasskey'>>

/** The state and actions of an account page. An action that needs a fresh proof waits for it. */
export function useAuthAccount(): WholeAccount {
  return useAccountWith()
}

/** The same for `AccountPanel`, which must hear of a deletion. */
export function useAccountWith(onDeleted?: () => void): WholeAccount {
  const { controller, state } = useInternals()
  const { host, store, api, linking, detour, merges } = controller
  const { authorized } = controller.session
  const { user } = useAuthContext()
  const { pending, failed, run, setResult } = useAction<keyof AccountChanges>()
  const [freshProof, askForFreshProof] = useFreshProof()
  const [revocations, setRevocations] = useState(0)
  const [sessions, setSessions] = useState<Session[] | null>(null)
  const token = activeToken(state)
  const listVersion = token && `${token} ${revocations}`
  useEffect(() => {
    if (!listVersion) return setSessions(null)
    return keepLoading(host, () => authorized(api.mySessions), setSessions)
  }, [host, api, authorized, listVersion])

  async function apply(change: AccountChange): Promise<EmailCodeResult> {
    const [name, argument] = change
    const attempt = (): Promise<AuthResult> => accountChanges(controller)[name](argument as never)
    const asked = store.state.session
    let result = await attempt()
    if (result.errorCode === 'REAUTH_REQUIRED') {
      // One may have come meanwhile, on a page that a provider has just sent the user back to.
      const now = store.state.session
      const renewed = now?.id !== asked?.id && now?.userId === asked?.userId
      result = renewed || (await askForFreshProof(change)) ? await attempt() : failure(cancelled())
    }
    // Other changes bring a new token, which reloads the list.
    if (name === 'revokeSession') setRevocations((count) => count + 1)
    if (name === 'deleteAccount' && result.success) onDeleted?.()
    return result
  }

  const act = (...change: AccountChange): Promise<AuthResult> => run(change[0], apply(change))
  const email = useKeptEmailSteps(
    'LINK',
    (address) => apply(['sendEmailCode', address]),
    (proof) => apply(['linkEmail', proof]),
  )

  // biome-ignore lint/correctness/useExhaustiveDependencies: the return is taken once, when it is known whose account this is
  useEffect(() => {
    if (!user) return
    void detour.takeReturn()?.then(({ result, resume }) => {
      const change = resume as AccountChange | undefined
      if (result.error) setResult(result)
      else if (change?.[0] === 'sendEmailCode') void email.send(change[1] as string)
      else if (change) void act(...change)
    })
  }, [detour, user])
  useEffect(() => () => linking.end(), [linking])

  // Giving up must not cost the session, whichever wallet is connected by then. With none, linking goes on
  // out of sight until one is back.
  const [givenUp, setGivenUp] = useState(false)
  const { wallet, session, linking: adding } = state
  useEffect(() => {
    if (!givenUp || (adding && !wallet && session?.method === 'WEB3_WALLET')) return
    const isOther = session?.method === 'WEB3_WALLET' && wallet?.address !== session.wallet
    if (isOther && wallet) linking.giveUp(wallet.address)
    else linking.end()
    setGivenUp(false)
  }, [givenUp, adding, wallet, session, linking])

  return {
    user,
    sessions: user && sessions,
    pending,
    ...failed,
    freshProof,
    email,
    addingWallet: adding && !givenUp,
    addWallet(): Promise<AuthResult> {
      setGivenUp(false)
      return act('addWallet')
    },
    linkWallet: () => act('linkWallet'),
    linkSolanaWallet: (name) => act('linkSolanaWallet', name),
    linkOAuth: (provider) => act('linkOAuth', provider),
    linkPasskey: () => act('linkPasskey'),
    async confirmMerge(): Promise<AuthResult> {
      const result = await act('confirmMerge')
      if (result.success && email.mergeOffer) email.reset()
      return result
    },
    declineMerge: merges.decline,
    unlink: (id) => act('unlink', id),
    revokeSession: (id) => act('revokeSession', id),
    logoutEverywhere: () => act('logoutEverywhere'),
    deleteAccount: () => act('deleteAccount'),
    cancel(): void {
      setResult(null)
      if (pending === 'linkWallet' || pending === 'linkSolanaWallet' || pending === 'linkPasskey')
        controller.cancel()
      else setGivenUp(true)
    },
  }
}
