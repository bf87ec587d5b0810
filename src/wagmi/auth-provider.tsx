import { type ReactElement, type ReactNode, useEffect, useMemo, useReducer, useState } from 'react'
import { useConfig } from 'wagmi'
import { type AuthController, createAuthController } from '../client/controller.js'
import { chooseHost, type HostOptions } from '../client/host/choose-host.js'
import { type SessionOptions, startingState } from '../client/session/session.js'
import { authReducer } from '../client/state/auth-reducer.js'
import { type AuthView, viewOf } from '../client/state/auth-view.js'
import { AuthContext, type AuthContextValue, type WaysIn } from './auth-context.js'
import { InternalsContext } from './internals.js'
import { reportWallet, wagmiBridge } from './wagmi-bridge.js'

export interface AuthProviderProps extends Pick<SessionOptions, 'session' | 'initialSession'>, HostOptions {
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
  return <ProviderForEndpoint key={`${props.endpoint} ${props.session} ${props.origin}`} {...props} />
}

function ProviderForEndpoint(props: AuthProviderProps): ReactElement {
  const { endpoint, session, initialSession, autoAuthenticate = true, logoutOnDisconnect = true } = props
  const options = { endpoint, session, initialSession }
  const wagmi = useConfig()
  const [state, dispatch] = useReducer(authReducer, options, startingState)
  const [controller] = useState(() => {
    const created = createAuthController(options, chooseHost(props), wagmiBridge(wagmi))
    created.store.observe((event) => dispatch(event))
    return created
  })
  const { store } = controller
  const [loaded, setLoaded] = useState(store.loaded)

  useEffect(() => store.subscribe(() => setLoaded(store.loaded)), [store])
  useEffect(
    () => controller.configure(autoAuthenticate, logoutOnDisconnect),
    [controller, autoAuthenticate, logoutOnDisconnect],
  )
  useEffect(() => {
    if (!controller.host.isPresent()) throw new TypeError('AuthProvider needs a browser, or the prop origin.')
    return controller.start()
  }, [controller])
  useEffect(() => reportWallet(wagmi, store), [wagmi, store])

  const actions = useMemo(() => actionsOf(controller), [controller])
  const value = useMemo(() => ({ ...actions, ...viewOf(state, loaded) }), [actions, state, loaded])
  const internals = useMemo(() => ({ controller, state, loaded }), [controller, state, loaded])

  return (
    <InternalsContext.Provider value={internals}>
      <AuthContext.Provider value={value}>{props.children}</AuthContext.Provider>
    </InternalsContext.Provider>
  )
}

type Actions = Required<Omit<AuthContextValue, keyof AuthView>>

function actionsOf(controller: AuthController): Actions {
  const { session, methods, ethereum, account, cancel, getServiceToken } = controller
  const waysIn = Object.entries(methods).filter(([name]) => !name.startsWith('confirmWith'))
  return {
    ...(Object.fromEntries(waysIn) as WaysIn),
    authenticate: ethereum.authenticate,
    linkWallet: () => ethereum.prove('LINK'),
    cancel,
    logout: () => void session.logout(),
    restoreAuth: session.restore,
    authFetch: session.authFetch,
    getServiceToken,
    checkRole: account.checkRole,
  }
}
