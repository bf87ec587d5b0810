/** Each OAuth provider's type, as the API and the tokens spell it, and its name for people. */
export const OAUTH_PROVIDER_NAMES = {
  GOOGLE: 'Google',
  FACEBOOK: 'Facebook',
  GITHUB: 'GitHub',
  X: 'X',
  TIKTOK: 'TikTok',
  LINKEDIN: 'LinkedIn',
  DISCORD: 'Discord',
  APPLE: 'Apple',
  OIDC: 'Single sign-on',
} as const

export type OAuthProvider = keyof typeof OAUTH_PROVIDER_NAMES

export const OAUTH_PROVIDERS = Object.keys(OAUTH_PROVIDER_NAMES) as OAuthProvider[]

/** Those whose ids are all digits, so that a user name is not taken for one. */
export const PROVIDERS_WITH_NUMBERS: readonly OAuthProvider[] = ['GITHUB', 'X', 'FACEBOOK', 'DISCORD']

/** The schema's AuthMethodType. */
export const AUTH_METHOD_TYPES = [
  'WEB3_WALLET',
  'EMAIL',
  ...OAUTH_PROVIDERS,
  'SOLANA_WALLET',
  'PASSKEY',
] as const

export type AuthMethodType = (typeof AUTH_METHOD_TYPES)[number]
