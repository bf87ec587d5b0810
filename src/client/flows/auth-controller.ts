import type { AuthEvent } from '../auth-state.js'
import { loadCookieLayer } from '../cookie/load-cookie-layer.js'
import { followOnDemand } from '../keep-loading.js'
import { all, onReturn } from '../listen.js'
import { loadSolana } from '../solana/load-solana.js'
import { serverSupports } from '../supports-chain.js'
import { fetchAsUser } from './auth-fetch.js'
import { type AuthStore, createAuthStore, type SessionOptions } from './auth-store.js'
import { startAutoSignIn } from './auto-sign-in.js'
import { loadDetails } from './load-details.js'
import { loadExtras } from './load-extras.js'
import { createMessageCache, type MessageCache } from './message-cache.js'
import { completeOAuth } from './oauth-flow.js'
import { prepareMessages } from './prepare-ahead.js'
import { abandonProof } from './proofs.js'
import { createRestorer } from './restore.js'
import { resumeApprovals } from './resume-approvals.js'
import { createSessionKeeper } from './session-keeper.js'
import { startTabSync } from './tab-sync.js'
import { createWalletFlow, type Signer, type WalletFlow } from './wallet-flow.js'

/** How the flows reach a wallet: through wagmi, or an EIP-1193 provider. */
export interface WalletBridge extends Signer {
  /** Picks up, without a prompt, a wallet that was connected in another tab. */
  reconnect(): void
  /** Whether the app can use this chain. */
  hasChain(chainId: number): boolean
}

/** Everything that the state machine's events come from. Nothing touches the browser before `start`. */
export interface AuthController {
  store: AuthStore
  messages: MessageCache
  wallet: WalletFlow
  /** Whether both the app and the server have this chain. */
  supports(chainId: number): boolean
  configure(autoAuthenticate: boolean, logoutOnDisconnect: boolean): void
  restore(): void
  /** Takes effect at once, and resolves after the first try at telling the server. */
  logout(): Promise<void>
  authFetch: typeof fetch
  getServiceToken(audience: string): Promise<string | null>
  start(): () => void
}

export function createAuthController(
  options: SessionOptions,
  bridge: WalletBridge,
  onEvent?: (event: AuthEvent) => void,
): AuthController {
  const store = createAuthStore(options, loadCookieLayer, onEvent)
  const messages = createMessageCache(store)
  const wallet = createWalletFlow(store, messages, bridge)
  const restorer = createRestorer(store)
  store.onRefused = restorer.refused
  const { restore } = restorer
  const keeper = createSessionKeeper(store, restorer)
  const supports = (chainId: number): boolean =>
    bridge.hasChain(chainId) && serverSupports(store.loaded.config, chainId)
  let oauthBegun: Promise<unknown> | undefined

  /** React runs a child's effects before the provider's, so a child can act before `start`. */
  function restoreIfNotBegun(): void {
    if (store.state.status === 'RESTORING' && store.state.token === null) restore()
  }

  /** A return from OAuth stays RESTORING while its code loads, so that it never looks signed out. */
  function startRestoring(): () => void {
    oauthBegun = completeOAuth(store) ?? oauthBegun
    if (!oauthBegun) return restorer.start()
    const started = oauthBegun.then(restorer.start)
    return () => void started.then((stop) => stop())
  }

  return {
    store,
    messages,
    wallet,
    restore,
    supports,

    configure(autoAuthenticate, logoutOnDisconnect): void {
      store.automatic = autoAuthenticate
      store.dispatch({ type: 'CONFIGURED', logoutOnDisconnect })
    },

    async logout(): Promise<void> {
      restoreIfNotBegun()
      store.dispatch({ type: 'LOGGED_OUT' })
      await store.lastRevocation
    },

    authFetch(input, init): Promise<Response> {
      restoreIfNotBegun()
      return fetchAsUser(store, keeper, input, init)
    },

    async getServiceToken(audience): Promise<string | null> {
      restoreIfNotBegun()
      return (await loadExtras()).getServiceToken(store, audience)
    },

    start(): () => void {
      return all([
        startRestoring(),
        keeper.start(),
        startTabSync(store, restore, bridge.reconnect),
        loadDetails(store),
        prepareMessages(store, messages, supports),
        resumeApprovals(store, wallet),
        // Whoever starts next takes the wait up again.
        () => store.loaded.awaited && abandonProof(store),
        // The user may be back from the wallet's own app, and not every wallet sends events.
        onReturn(() => document.hidden || wallet.catchUp()),
        startAutoSignIn(store, wallet, supports),
        // A session that a Solana wallet opened outlasts the setting.
        followOnDemand(
          store,
          () => store.loaded.config?.solana || !!store.storage.read('solana'),
          loadSolana,
          ({ startSolana }) => startSolana(store),
        ),
      ])
    },
  }
}
