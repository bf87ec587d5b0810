import { accountOperations } from './account-operations.js'
import { AuthClientError } from './auth-client-error.js'
import { type AuthResult, failure, toResult } from './auth-result.js'
import type { BrowserAuth, BrowserAuthOptions } from './browser-auth-types.js'
import { accountChanges } from './flows/account-changes.js'
import { createAuthController } from './flows/auth-controller.js'
import { createConnectFlow } from './flows/connect-flow.js'
import { proveEmail, sendEmailCode } from './flows/email-flow.js'
import { proveOAuth } from './flows/oauth-flow.js'
import { abandonProof, cancelled, cancelProof } from './flows/proofs.js'
import { checkRole } from './flows/roles.js'
import { all } from './listen.js'
import { type Eip1193Provider, type ProviderWallet, watchProvider } from './provider-wallet.js'
import { createSnapshots } from './snapshots.js'
import { toWalletError } from './wallet-error.js'

const noProvider = (): AuthClientError => new AuthClientError('WALLET_NOT_CONNECTED', 'No wallet was found.')

/** Sign-in for any framework, or none. In a browser it starts at once; on a server it does nothing. */
export function createBrowserAuth(options: BrowserAuthOptions = {}): BrowserAuth {
  const { autoAuthenticate = false, logoutOnDisconnect = true, signOnConnect = true } = options
  let provider: Eip1193Provider | null | undefined
  let watched: ProviderWallet | undefined
  /** The wallet action under way, which a second tap joins. */
  let prompting: { name: string; result: Promise<AuthResult> } | undefined

  const controller = createAuthController(options, {
    sign: (address, message) => watched?.sign(address, message) ?? Promise.reject(noProvider()),
    reconnect: () => void watched?.refresh(),
    reread: async () => watched?.reread(),
    hasChain: () => true,
  })
  const { store, wallet } = controller
  const connecting = createConnectFlow(controller)
  const changes = accountChanges(controller)
  const { close, ...snapshots } = createSnapshots(store)

  let unavailable: AuthClientError | undefined
  let stop: (() => void) | undefined
  if (typeof document === 'undefined') {
    unavailable = new AuthClientError('BROWSER_UNSUPPORTED', 'Signing in needs a browser.')
  } else {
    controller.configure(autoAuthenticate, logoutOnDisconnect)
    setProvider(options.provider)
    stop = all([controller.start(), connecting.prepare(() => signOnConnect && watched !== undefined)])
  }

  function setProvider(next: Eip1193Provider | null | undefined): void {
    if (unavailable || (next && next === provider)) return
    if (next && typeof next.request !== 'function')
      throw new TypeError('provider must be an EIP-1193 provider, which has a request method.')
    watched?.stop()
    provider = next
    watched = next ? watchProvider(next, store) : undefined
    // Later, so that a provider given in the same breath is not taken for a wallet that is missing.
    queueMicrotask(() => watched || unavailable || store.dispatch({ type: 'WALLET_SETTLED', wallet: null }))
  }

  function action<Given extends unknown[], Result extends AuthResult>(
    work: (...given: Given) => Promise<Result>,
  ): (...given: Given) => Promise<Result | AuthResult> {
    return async (...given) => (unavailable ? failure(unavailable) : work(...given))
  }

  function walletAction(
    name: string,
    work: (from: ProviderWallet) => Promise<AuthResult>,
  ): () => Promise<AuthResult> {
    async function run(): Promise<AuthResult> {
      await store.until(({ status }) => status !== 'RESTORING')
      await watched?.upToDate()
      if (name === 'signIn' && store.state.status === 'AUTHENTICATED') return store.signedIn()
      if (watched) return unavailable ? failure(unavailable) : work(watched)
      const error = noProvider()
      store.dispatch({ type: 'ACTION_FAILED', error })
      return failure(error)
    }
    return action(() => {
      if (prompting?.name === name) return prompting.result
      const result: Promise<AuthResult> = run().finally(() => {
        if (prompting?.result === result) prompting = undefined
      })
      prompting = { name, result }
      return result
    })
  }

  function signIn({ connect, chainId }: ProviderWallet): Promise<AuthResult> {
    const connected = store.state.wallet
    if (connected) return wallet.authenticate(connected.address)
    return connecting.signIn({ connect, chainId: chainId(), maySign: signOnConnect })
  }

  function onceConnected(work: () => Promise<AuthResult>): (from: ProviderWallet) => Promise<AuthResult> {
    return ({ connect }) =>
      store.state.wallet || store.state.status !== 'AUTHENTICATED'
        ? work()
        : connect().then(work, (error: unknown) => failure(toWalletError(error, 'connect')))
  }

  function cancel(): void {
    if (!prompting && !store.loaded.awaited) store.endLinking?.()
    prompting = undefined
    cancelProof(store)
  }

  return {
    ...snapshots,
    setProvider,
    signIn: walletAction('signIn', signIn),
    sendEmailCode: action((email, purpose) => sendEmailCode(store, email, purpose)),
    signInWithEmail: action((proof) => proveEmail(store, proof, 'SIGN_IN')),
    signInWithOAuth: action((name) => proveOAuth(store, name, 'SIGN_IN')),
    cancel: () => void (unavailable || cancel()),
    logout: async () => (unavailable ? undefined : controller.logout()),
    restoreAuth: () => void (unavailable || controller.restore()),
    authFetch: (input, init) => (unavailable ? fetch(input, init) : controller.authFetch(input, init)),
    getServiceToken: async (audience) => (unavailable ? null : controller.getServiceToken(audience)),
    checkRole: action((role, how) => checkRole(store, role, how)),

    addWallet: action(changes.addWallet),
    linkWallet: walletAction('link', onceConnected(changes.linkWallet)),
    linkEmail: action(changes.linkEmail),
    linkOAuth: action(changes.linkOAuth),
    confirmMerge: action(changes.confirmMerge),
    declineMerge: () => store.setLoaded({ merge: undefined }),
    unlink: action(changes.unlink),
    listSessions: action(() =>
      toResult(store.authorized(accountOperations(store.send).mySessions).then((sessions) => ({ sessions }))),
    ),
    revokeSession: action(changes.revokeSession),
    logoutEverywhere: action(changes.logoutEverywhere),
    deleteAccount: action(changes.deleteAccount),

    confirmWithWallet: walletAction(
      'confirm',
      onceConnected(() => wallet.prove('REAUTH')),
    ),
    confirmWithEmail: action((proof) => proveEmail(store, proof, 'REAUTH')),
    confirmWithOAuth: action((name) => proveOAuth(store, name, 'REAUTH')),

    destroy(): void {
      if (unavailable) return
      unavailable = cancelled()
      close()
      stop?.()
      watched?.stop()
      abandonProof(store)
      store.endLinking?.()
    },
  }
}
