import type { Linking } from '../../../account/linking.js'
import type { Purpose } from '../../../api/api-types.js'
import { cancelled } from '../../../api/errors.js'
import { all, type Stop } from '../../../host/host.js'
import { type AuthResult, failure } from '../../../state/auth-result.js'
import type { SolanaWallet } from '../../../state/auth-view.js'
import type { Store } from '../../../state/store.js'
import type { WalletParts } from '../auto-prompts.js'
import { keepReady } from '../challenges.js'
import { createWalletFlow } from '../wallet-flow.js'
import { createSolanaAdapter } from './adapter.js'
import { readChoice, writeChoice } from './choice.js'
import { type FollowedSession, followSession } from './follow-session.js'
import { addressesOf, findWallets, type StandardWallet } from './wallet-standard.js'

/** Runs the wallet flow over Solana's adapter, and tells `show` of the wallets that an app can offer. */
export function startSolana(parts: WalletParts, show: (wallets: SolanaWallet[] | null) => void): Stop {
  const { host, storage, store, linking } = parts
  const registry = findWallets(host, store.notify)
  const adapter = createSolanaAdapter(parts)
  const flow = createWalletFlow(parts, adapter)
  let followed: FollowedSession | undefined
  let published: string | undefined
  let before = store.state
  let stopped = false

  const offered = (): StandardWallet[] => (store.loaded.config?.solana ? registry.wallets() : [])

  async function signIn(wallet: StandardWallet): Promise<AuthResult> {
    const result = await flow.signIn(wallet)
    // A saved session that has come back brings no answer from the server.
    return result.success ? { solanaWallet: store.state.solanaAddress ?? null, ...result } : result
  }

  function describe(wallet: StandardWallet): SolanaWallet {
    const { name, icon } = wallet
    const request = adapter.latest()
    const { attempt } = store.state
    // By name, because a wallet may have registered anew since.
    const action = (work: (current: StandardWallet) => Promise<AuthResult>) => async () =>
      stopped ? failure(cancelled()) : work(offered().find((other) => other.name === name) ?? wallet)
    return {
      name,
      icon: typeof icon === 'string' && /^\s*data:image\//.test(icon) ? icon : undefined,
      address: addressesOf(wallet)[0] ?? null,
      lastUsed: name === readChoice(storage).name,
      asked: attempt !== null && request?.attemptId === attempt.id && request.wallet === wallet,
      signIn: action(signIn),
      link: action((current) => flow.prove(current, 'LINK')),
      confirm: action((current) => flow.prove(current, 'REAUTH')),
      prepareToConfirm: () => void (stopped || adapter.nonces('REAUTH')),
    }
  }

  function publish(): void {
    const described = offered().map(describe)
    const wallets = store.loaded.config?.solana ? described.sort((a, b) => +b.lastUsed - +a.lastUsed) : null
    const key = JSON.stringify(wallets)
    if (key === published) return
    published = key
    show(wallets)
  }

  /** Lets Ethereum's automatic prompt be again, once the visitor reaches for that chain or Solana is off. */
  function forgetChoiceIfLeft(): void {
    const { session, token, walletStatus, attempt } = store.state
    const connects = walletStatus === 'connecting' && before.walletStatus !== 'connecting'
    const signs = attempt !== before.attempt && attempt?.address
    before = store.state
    if (storage.read('solana') === null || session?.method === 'SOLANA_WALLET') return
    const isOff = store.loaded.config !== null && !store.loaded.config.solana
    if (signs || ((session || token === null) && (connects || isOff))) writeChoice(storage, null)
  }

  function update(): void {
    if (stopped) return
    forgetChoiceIfLeft()
    adapter.check()
    followed?.check()
    // The address was for a session that did not open, or is over.
    const { session, status, solanaAddress } = store.state
    if (solanaAddress !== undefined && status !== 'AUTHENTICATING' && session?.method !== 'SOLANA_WALLET')
      store.dispatch({ type: 'SOLANA_SETTLED', address: undefined })
    publish()
  }

  function beginFollowing(): Stop {
    followed = followSession(parts, registry, adapter)
    return followed.stop
  }

  function wantedNonce(): Purpose | null {
    if (offered().length === 0) return null
    if (store.state.linking) return 'LINK'
    return ['IDLE', 'REJECTED', 'ERROR'].includes(store.state.status) ? 'SIGN_IN' : null
  }

  const solanaSession = (): unknown =>
    store.state.session?.method === 'SOLANA_WALLET' && store.state.session.id
  const isPrompting = (): boolean | undefined => adapter.latest()?.open
  const stop = all([
    store.follow(solanaSession, beginFollowing),
    store.subscribe(update),
    // Not every wallet sends events.
    host.onReturn(update),
    keepReady(
      parts,
      () => wantedNonce() && `${wantedNonce()} ${store.state.session?.id} ${isPrompting()}`,
      () => isPrompting() || adapter.nonces(wantedNonce() ?? 'SIGN_IN'),
    ),
    endLinkingOnceLinked(store, linking),
    flow.start(),
    registry.stop,
  ])
  update()

  return () => {
    stopped = true
    stop()
    show(null)
  }
}

/** By a link or by a merge. It goes on while its end would cost an Ethereum wallet its session. */
function endLinkingOnceLinked(store: Store, linking: Linking): Stop {
  const count = (): number | undefined =>
    store.loaded.user?.authMethods.filter(({ type }) => type === 'SOLANA_WALLET').length
  let known = count()
  return store.subscribe(() => {
    const { session, wallet, linkedAddress } = store.state
    const grew = (count() ?? 0) > (known ?? Number.POSITIVE_INFINITY)
    known = count()
    const isSafe =
      session?.method !== 'WEB3_WALLET' ||
      (wallet && [session.wallet, linkedAddress].includes(wallet.address))
    if (grew && isSafe) linking.end()
  })
}
