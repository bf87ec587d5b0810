import { type AuthResult, failure } from '../auth-result.js'
import type { AuthStore } from '../flows/auth-store.js'
import { prepareAhead } from '../flows/prepare-ahead.js'
import { cancelled } from '../flows/proofs.js'
import { follow } from '../follow.js'
import { all, onReturn } from '../listen.js'
import { readChoice, writeChoice } from './choice.js'
import { type FollowedSession, followSession } from './follow-session.js'
import { createNonces } from './nonces.js'
import { promptAfterSwitch } from './prompt-after-switch.js'
import { createSolanaFlow } from './solana-flow.js'
import type { SolanaWallet } from './solana-wallet.js'
import { addressesOf, findWallets, type StandardWallet } from './wallet-standard.js'

/** All of Solana in the browser. It is one download, and no wallet is offered before it has come. */
export function startSolana(store: AuthStore): () => void {
  const registry = findWallets(() => store.notify())
  const nonces = createNonces(store)
  const flow = createSolanaFlow(store, nonces)
  let followed: FollowedSession | undefined
  let callOffPrompt: (() => void) | undefined
  let published: string | undefined
  let before = store.state
  let stopped = false

  const offered = (): StandardWallet[] => (store.loaded.config?.solana ? registry.wallets() : [])

  function describe(wallet: StandardWallet): SolanaWallet {
    const { name, icon } = wallet
    const prompt = flow.latest()
    const { attempt } = store.state
    // By name, because a wallet may have registered anew since.
    const action = (work: (current: StandardWallet) => Promise<AuthResult>) => async () =>
      stopped ? failure(cancelled()) : work(offered().find((other) => other.name === name) ?? wallet)
    return {
      name,
      icon: typeof icon === 'string' && /^\s*data:image\//.test(icon) ? icon : undefined,
      address: addressesOf(wallet)[0] ?? null,
      lastUsed: name === readChoice(store).name,
      asked: attempt !== null && prompt?.attemptId === attempt.id && prompt.wallet === wallet,
      signIn: action(flow.signIn),
      link: action((current) => flow.prove(current, 'LINK')),
      confirm: action((current) => flow.prove(current, 'REAUTH')),
      prepareToConfirm: () => void (stopped || nonces.get('SIGN_IN')),
    }
  }

  function publish(): void {
    const wallets = offered().map(describe)
    const solanaWallets = store.loaded.config?.solana
      ? wallets.sort((a, b) => +b.lastUsed - +a.lastUsed)
      : undefined
    const key = JSON.stringify(solanaWallets)
    if (key === published) return
    published = key
    store.setLoaded({ solanaWallets })
  }

  function onSwitched(wallet: StandardWallet): void {
    callOffPrompt?.()
    callOffPrompt = promptAfterSwitch(store, () => flow.signIn(wallet))
  }

  /** Lets Ethereum's automatic prompt be again, once the visitor reaches for that chain or Solana is off. */
  function forgetChoiceIfLeft(): void {
    const { session, token, walletStatus, attempt } = store.state
    const connects = walletStatus === 'connecting' && before.walletStatus !== 'connecting'
    const signs = attempt !== before.attempt && attempt?.address
    before = store.state
    if (store.storage.read('solana') === null || session?.method === 'SOLANA_WALLET') return
    const isOff = store.loaded.config !== null && !store.loaded.config.solana
    if (signs || ((session || token === null) && (connects || isOff))) writeChoice(store, null)
  }

  function update(): void {
    if (stopped) return
    forgetChoiceIfLeft()
    const prompt = flow.latest()
    if (prompt && flow.dropIfSwitched()) onSwitched(prompt.wallet)
    followed?.check()
    // The address was for a session that did not open, or is over.
    const { session, status, solanaAddress } = store.state
    if (solanaAddress !== undefined && status !== 'AUTHENTICATING' && session?.method !== 'SOLANA_WALLET')
      store.dispatch({ type: 'SOLANA_SETTLED', address: undefined })
    publish()
  }

  function beginFollowing(): () => void {
    const isProving = (): boolean => Boolean(flow.latest()?.open) && flow.latest()?.intent !== 'SIGN_IN'
    const prompt = flow.latest()
    const signer = prompt?.open && prompt.intent !== 'LINK' ? prompt.address : undefined
    followed = followSession(store, { registry, signer, isProving, onSwitched })
    return followed.stop
  }

  function wantedNonce(): 'SIGN_IN' | 'LINK' | null {
    const { status, linking } = store.state
    if (offered().length === 0) return null
    if (linking) return 'LINK'
    return ['IDLE', 'REJECTED', 'ERROR'].includes(status) ? 'SIGN_IN' : null
  }

  const stop = all([
    follow(
      store,
      () => store.state.session?.method === 'SOLANA_WALLET' && store.state.session.id,
      beginFollowing,
    ),
    store.subscribe(update),
    // Not every wallet sends events.
    onReturn(update),
    follow(
      store,
      () => wantedNonce() && `${wantedNonce()} ${store.state.session?.id} ${flow.latest()?.open}`,
      () => prepareAhead(() => flow.latest()?.open || nonces.get(wantedNonce() ?? 'SIGN_IN')),
    ),
    endLinkingOnceLinked(store),
    registry.stop,
  ])
  update()

  return () => {
    stopped = true
    stop()
    callOffPrompt?.()
    store.setLoaded({ solanaWallets: undefined })
  }
}

/** By a link or by a merge. It goes on while its end would cost an Ethereum wallet its session. */
function endLinkingOnceLinked(store: AuthStore): () => void {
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
    if (grew && isSafe) store.endLinking?.()
  })
}
