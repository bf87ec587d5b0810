import type { AccountActions } from './account/account.js'
import { AuthClientError, cancelled } from './api/errors.js'
import { createAuthController } from './controller.js'
import { chooseHost, type HostOptions } from './host/choose-host.js'
import { all, type Stop } from './host/host.js'
import type { MethodActions } from './methods/index.js'
import {
  type Eip1193Provider,
  type ProviderWallet,
  watchProvider,
} from './methods/wallet/ethereum/provider-wallet.js'
import { toWalletError } from './methods/wallet/wallet-error.js'
import type { SessionOptions } from './session/session.js'
import { type AuthResult, failure } from './state/auth-result.js'
import { createSnapshots, type Snapshots } from './state/snapshots.js'
import { restored } from './state/store.js'

export interface BrowserAuthOptions extends SessionOptions, HostOptions {
  /** The wallet, such as `window.ethereum`. It can also be given later, with `setProvider`. */
  provider?: Eip1193Provider | null | undefined
  /** Asks a connected wallet to sign without waiting for `signIn()`. Default: false. */
  autoAuthenticate?: boolean
  /** Ends a wallet session when its wallet disconnects, which some wallets do on locking. Default: true. */
  logoutOnDisconnect?: boolean
  /** Offers the wallet to connect and sign in one prompt (ERC-7846). Default: true. */
  signOnConnect?: boolean
}

/** No function needs its `this`, and no action rejects: a failure resolves with `success: false`. */
export interface BrowserAuth extends Snapshots, MethodActions, AccountActions {
  setProvider(provider: Eip1193Provider | null | undefined): void
  /** Connects the wallet if need be, and has it sign. */
  signIn(): Promise<AuthResult>
  /** Links the provider's account, connecting it if need be. */
  linkWallet(): Promise<AuthResult>
  /** A fresh proof, for a change that failed with REAUTH_REQUIRED. It must be of the same account. */
  confirmWithWallet(): Promise<AuthResult>
  /** Stops waiting for the wallet or its owners or, if nothing is awaited, stops adding a wallet. */
  cancel(): void
  declineMerge(): void
  /** Takes effect at once, and resolves after the first try at telling the server. */
  logout(): Promise<void>
  /** Checks the saved session again. */
  restoreAuth(): void
  /** `fetch` as the signed-in user. It waits for a saved session to come back, and rejects as `fetch` does. */
  authFetch: typeof fetch
  /** A token to hand to another service, or null for a visitor. It is kept until it is nearly over. A failure rejects. */
  getServiceToken(audience: string): Promise<string | null>
  /** Stops all timers and listeners. The saved session stays. */
  destroy(): void
}

type WalletWork = (from: ProviderWallet) => Promise<AuthResult>

const noProvider = (): AuthClientError => new AuthClientError('WALLET_NOT_CONNECTED', 'No wallet was found.')

/** Sign-in for any framework, or none. In a browser, or with `origin`, it starts at once; on a server it does nothing. */
export function createBrowserAuth(options: BrowserAuthOptions = {}): BrowserAuth {
  const { autoAuthenticate = false, logoutOnDisconnect = true, signOnConnect = true } = options
  let provider: Eip1193Provider | null | undefined
  let watched: ProviderWallet | undefined
  /** The wallet action under way, which a second tap joins. */
  let prompting: { name: string; result: Promise<AuthResult> } | undefined

  const controller = createAuthController(options, chooseHost(options), {
    sign: (address, message) => watched?.sign(address, message) ?? Promise.reject(noProvider()),
    reconnect: () => void watched?.refresh(),
    reread: async () => watched?.reread(),
    hasChain: () => true,
  })
  const { host, store, session, ethereum, linking } = controller
  const { close, ...snapshots } = createSnapshots(store)

  let unavailable: AuthClientError | undefined
  let stop: Stop | undefined
  if (!host.isPresent()) {
    unavailable = new AuthClientError(
      'BROWSER_UNSUPPORTED',
      'Signing in needs a browser, or the option origin.',
    )
  } else {
    controller.configure(autoAuthenticate, logoutOnDisconnect)
    setProvider(options.provider)
    stop = all([controller.start(), ethereum.prepareToConnect(() => signOnConnect && watched !== undefined)])
  }

  function setProvider(next: Eip1193Provider | null | undefined): void {
    if (unavailable || (next && next === provider)) return
    if (next && typeof next.request !== 'function')
      throw new TypeError('provider must be an EIP-1193 provider, which has a request method.')
    watched?.stop()
    provider = next
    watched = next ? watchProvider(next, controller) : undefined
    // Later, so that a provider given in the same breath is not taken for a wallet that is missing.
    queueMicrotask(() => watched || unavailable || store.dispatch({ type: 'WALLET_SETTLED', wallet: null }))
  }

  /** Has each action fail on a server, and after `destroy`. */
  function whileAvailable<Actions extends object>(actions: Actions): Actions {
    const guarded = Object.entries(actions).map(([name, action]) => [
      name,
      async (...given: unknown[]) => (unavailable ? failure(unavailable) : action(...given)),
    ])
    return Object.fromEntries(guarded)
  }

  function walletAction(name: string, work: WalletWork): () => Promise<AuthResult> {
    async function run(): Promise<AuthResult> {
      await restored(store)
      await watched?.upToDate()
      if (name === 'signIn' && store.state.status === 'AUTHENTICATED') return session.signedIn()
      if (watched) return unavailable ? failure(unavailable) : work(watched)
      const error = noProvider()
      store.dispatch({ type: 'ACTION_FAILED', error })
      return failure(error)
    }
    return () => {
      if (prompting?.name === name) return prompting.result
      const result: Promise<AuthResult> = run().finally(() => {
        if (prompting?.result === result) prompting = undefined
      })
      prompting = { name, result }
      return result
    }
  }

  function signIn({ connect, chainId }: ProviderWallet): Promise<AuthResult> {
    const connected = store.state.wallet
    if (connected) return ethereum.authenticate(connected.address)
    return ethereum.connectAndSignIn({ connect, chainId: chainId(), maySign: signOnConnect })
  }

  function onceConnected(work: () => Promise<AuthResult>): WalletWork {
    return ({ connect }) =>
      store.state.wallet || store.state.status !== 'AUTHENTICATED'
        ? work()
        : controller.proofs
            .unlessAbandoned(connect())
            .then(work, (error: unknown) => failure(toWalletError(error, 'connect')))
  }

  const confirm = (): Promise<AuthResult> => ethereum.prove('REAUTH')

  function cancel(): void {
    if (!prompting && !store.loaded.awaited) linking.end()
    prompting = undefined
    controller.cancel()
  }

  return {
    ...snapshots,
    subscribe(listener, ...more: unknown[]): Stop {
      const unsubscribe = snapshots.subscribe(listener)
      // Svelte's `$auth` needs the state at once. Only Svelte passes a second argument, its `invalidate`.
      if (more.length === 1) listener(snapshots.getState())
      return unsubscribe
    },
    ...whileAvailable({
      ...controller.methods,
      ...controller.account,
      signIn: walletAction('signIn', signIn),
      linkWallet: walletAction('link', onceConnected(ethereum.link)),
      confirmWithWallet: walletAction('confirm', onceConnected(confirm)),
    }),
    setProvider,
    cancel: () => void (unavailable || cancel()),
    declineMerge: controller.merges.decline,
    logout: async () => (unavailable ? undefined : session.logout()),
    restoreAuth: () => void (unavailable || session.restore()),
    authFetch: (input, init) => (unavailable ? fetch(input, init) : session.authFetch(input, init)),
    getServiceToken: async (audience) => (unavailable ? null : controller.getServiceToken(audience)),

    destroy(): void {
      if (unavailable) return
      unavailable = cancelled()
      close()
      stop?.()
      watched?.stop()
      controller.proofs.abandon()
      linking.end()
    },
  }
}
