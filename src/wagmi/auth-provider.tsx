import { type ReactElement, type ReactNode, useEffect, useMemo, useReducer, useState } from 'react'
import { useConfig } from 'wagmi'
import { authReducer } from '../client/auth-reducer.js'
import { failure } from '../client/auth-result.js'
import { type AuthView, viewOf } from '../client/auth-view.js'
import { type AuthController, createAuthController } from '../client/flows/auth-controller.js'
import { type SessionOptions, startingState } from '../client/flows/auth-store.js'
import { proveEmail, sendEmailCode } from '../client/flows/email-flow.js'
import { loadExtras } from '../client/flows/load-extras.js'
import { proveOAuth } from '../client/flows/oauth-flow.js'
import { cancelProof } from '../client/flows/proofs.js'
import { AuthContext, type AuthContextValue } from './auth-context.js'
import { InternalsContext } from './internals.js'
import { reportWallet, wagmiBridge } from './wagmi-bridge.js'

export interface AuthProviderProps extends Pick<SessionOptions, 'session' | 'initialSession'> {
  /** The URL of the GraphQL route, on this origin or another. Default: `/graphql`. */
  endpoint?: string | URL
  /** Asks a newly connected wallet to sign without waiting for a tap. Default: true. */
  autoAuthenticate?: boolean
  /** Ends a wallet session when its wallet disconnects, which some wallets do on locking. Default: true. */
  logoutOnDisconnect?: boolean
  children?: ReactNode
}

/** Goes inside `WagmiProvider`. */
export function AuthProvider(props: AuthProviderProps): ReactElement {
  return <ProviderForEndpoint key={`${props.endpoint} ${props.session}`} {...props} />
}

function ProviderForEndpoint(props: AuthProviderProps): ReactElement {
  const { endpoint, session, initialSession, autoAuthenticate = true, logoutOnDisconnect = true } = props
  const options = { endpoint, session, initialSession }
  const wagmi = useConfig()
  const [state, dispatch] = useReducer(authReducer, options, startingState)
  const [controller] = useState(() => createAuthController(options, wagmiBridge(wagmi), dispatch))
  const { store } = controller
  const [loaded, setLoaded] = useState(store.loaded)
  const [hosted, setHosted] = useState<ReactElement[]>([])

  useEffect(() => store.subscribe(() => setLoaded(store.loaded)), [store])
  useEffect(
    () => controller.configure(autoAuthenticate, logoutOnDisconnect),
    [controller, autoAuthenticate, logoutOnDisconnect],
  )
  useEffect(() => controller.start(), [controller])
  useEffect(() => reportWallet(wagmi, store), [wagmi, store])

  const actions = useMemo(() => actionsOf(controller), [controller])
  const value = useMemo(() => ({ ...actions, ...viewOf(state, loaded) }), [actions, state, loaded])
  const internals = useMemo(() => ({ controller, state, setHosted }), [controller, state])

  return (
    <InternalsContext.Provider value={internals}>
      <AuthContext.Provider value={value}>
        {props.children}
        {hosted}
      </AuthContext.Provider>
    </InternalsContext.Provider>
  )
}

type Actions = Required<Omit<AuthContextValue, keyof AuthView>>

function actionsOf({ store, wallet, logout, restore, authFetch, getServiceToken }: AuthController): Actions {
  return {
    authenticate: wallet.authenticate,
    sendEmailCode: (email, purpose) => sendEmailCode(store, email, purpose),
    signInWithEmail: (proof) => proveEmail(store, proof, 'SIGN_IN'),
    signInWithOAuth: (provider) => proveOAuth(store, provider, 'SIGN_IN'),
    linkWallet: () => wallet.prove('LINK'),
    linkEmail: (proof) => proveEmail(store, proof, 'LINK'),
    linkOAuth: (provider) => proveOAuth(store, provider, 'LINK'),
    cancel: () => cancelProof(store),
    logout: () => void logout(),
    restoreAuth: restore,
    authFetch,
    getServiceToken,
    checkRole: (...given) => loadExtras().then(({ checkRole }) => checkRole(store, ...given), failure),
  }
}
