'use client'

// Listed one by one, because Next.js refuses `export *` in a client module.
export {
  type AccountPanelProps,
  AddWalletCard,
  type AddWalletCardProps,
  type AuthAccount,
  AuthClientError,
  type AuthConfig,
  AuthContext,
  type AuthContextValue,
  type AuthMethod,
  AuthProvider,
  type AuthProviderProps,
  type AuthResult,
  type AuthStatus,
  type EmailCodeFlow,
  EmailForm,
  type EmailFormProps,
  type InitialSession,
  OAuthButtons,
  type OAuthButtonsProps,
  type OAuthProvider,
  RequireAuth,
  type RequireAuthProps,
  type Session,
  type SignInProps,
  type SolanaWallet,
  type Texts,
  TextsProvider,
  type TextsProviderProps,
  type User,
  useAuthAccount,
  useAuthContext,
  useEmailCode,
  useLogout,
  useWalletSignIn,
} from '../wagmi/index.js'
export { AccountPanel } from './account-panel.js'
export { ConnectWallet, type ConnectWalletProps } from './connect-wallet.js'
export { SignIn } from './sign-in.js'
export { useRainbowKitAuthentication } from './use-rainbowkit-authentication.js'
