import { type AccountActions, accountActions, type Parts } from './account/account.js'
import { createDetour } from './account/detour.js'
import { createLinking } from './account/linking.js'
import { createMerges } from './account/merges.js'
import { createProofs } from './account/proofs.js'
import { all, type Host, type Stop, type Task } from './host/host.js'
import { createStorage, onceLoaded } from './host/storage.js'
import { type MethodActions, methodActions } from './methods/index.js'
import { createAutoPrompts, type WalletParts } from './methods/wallet/auto-prompts.js'
import { createEthereum, type Ethereum, type WalletBridge } from './methods/wallet/ethereum/ethereum.js'
import { writeKept } from './methods/wallet/ethereum/kept-messages.js'
import { loadSolanaWhenWanted } from './methods/wallet/solana/load-solana.js'
import { loadConfig } from './session/load-config.js'
import { createServiceTokens, type GetServiceToken } from './session/service-tokens.js'
import { createSession, type SessionOptions, startingState } from './session/session.js'
import { createStore, type Ground } from './state/store.js'

/** The whole client, which `createBrowserAuth` and `AuthProvider` each put a face on. */
export interface AuthController extends WalletParts {
  account: AccountActions
  methods: MethodActions
  ethereum: Ethereum
  getServiceToken: GetServiceToken
  configure(autoAuthenticate: boolean, logoutOnDisconnect: boolean): void
  /** The user's wish to stop the proof under way. A message that awaits approval is forgotten too. */
  cancel(): void
  /** Nothing touches the host before this. It can be called again after a stop. */
  start(): Stop
}

/** The only place that knows every part. It builds them floor by floor. */
export function createAuthController(
  options: SessionOptions,
  host: Host,
  bridge: WalletBridge,
): AuthController {
  const tasks: Task[] = []
  const store = createStore(startingState(options), options.initialSession)
  const storage = createStorage(host, store.state.cookieMode)
  const ground: Ground = {
    options,
    host,
    storage,
    store,
    whileRunning: (...more) => void tasks.push(...more),
  }

  const session = createSession(ground, bridge.reconnect)
  const { api } = session.mode
  loadConfig(ground, api.authConfig)

  const linking = createLinking(ground)
  const merges = createMerges(ground, linking)
  const proofs = createProofs(ground, session, merges)
  const parts: Parts = { ...ground, api, session, linking, merges, proofs, detour: createDetour() }
  const account = accountActions(parts)

  const autoPrompts = createAutoPrompts(parts)
  const walletParts = { ...parts, autoPrompts }
  const ethereum = createEthereum(walletParts, bridge)
  loadSolanaWhenWanted(walletParts)

  return {
    ...walletParts,
    account,
    ethereum,
    methods: methodActions(parts),
    getServiceToken: createServiceTokens(parts),
    configure(autoAuthenticate, logoutOnDisconnect): void {
      autoPrompts.allow(autoAuthenticate)
      store.dispatch({ type: 'CONFIGURED', logoutOnDisconnect })
    },
    cancel(): void {
      if (store.loaded.awaited) writeKept(storage, store.loaded.awaited, undefined)
      proofs.abandon()
    },
    start: () => onceLoaded(storage, () => all(tasks.map((task) => task()))),
  }
}
