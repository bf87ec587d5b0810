import type { TextKey } from './text-placeholders.js'

/** In hex. */
export interface ColorPair {
  color: string
  /** For text on `color`. */
  text: string
}

/** The app's colour for each scheme, darkened or lightened until it can be read on that scheme's card. */
export interface Accent {
  light: ColorPair
  dark: ColorPair
}

/** An APP_TEXTS file, once it has been checked. */
export interface PageTexts extends Partial<Record<TextKey, string>> {
  lang?: string
  dir?: 'ltr' | 'rtl'
  /** By error code. */
  errors?: Record<string, string>
  /** By type of method. */
  methodName?: Record<string, string>
}

/** What the server writes into the built-in page, as JSON in the element `#siwegate-page`. */
export interface PageData {
  appName: string
  logoUrl?: string
  accent?: Accent
  termsUrl?: string
  privacyUrl?: string
  texts?: PageTexts
  /** The client's option of this name. */
  logoutOnDisconnect: boolean
  /** Where to go after a sign-in. It is on an allowed origin. */
  returnTo?: string
  /** The visitor came without a live token cookie, so a session that is restored counts as a sign-in. */
  returnAtOnce?: boolean
}
