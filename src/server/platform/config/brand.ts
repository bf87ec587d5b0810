import type { Accent, PageTexts } from '../../../shared/page-data.js'
import { readAccent } from './accent.js'
import { type Logo, readLogo } from './logo.js'
import { readPageTexts } from './page-texts.js'
import type { SettingsReader } from './reader.js'
import { oneOf, url } from './values.js'

/** How the app presents itself on the page, on error pages and in mail. */
export interface BrandSettings {
  appName: string
  logo?: Logo
  accent?: Accent
  termsUrl?: string
  privacyUrl?: string
  texts?: PageTexts
  /** Whether the page ends a wallet's session when that wallet is locked or disconnected. */
  logoutOnDisconnect: boolean
}

export async function readBrandSettings(reader: SettingsReader, directory: string): Promise<BrandSettings> {
  const link = (text: string): string => new URL(url('https', 'http')(text)).href
  return {
    appName: reader.read('APP_NAME', '"My App"', (name) => name.replace(/[\s\p{Cc}]+/gu, ' ')) ?? 'siwegate',
    logo: reader.read('APP_LOGO', './logo.png', (text) => readLogo(text, directory)),
    accent: await readAccent(reader),
    termsUrl: reader.read('APP_TERMS_URL', 'https://example.com/terms', link),
    privacyUrl: reader.read('APP_PRIVACY_URL', 'https://example.com/privacy', link),
    texts: reader.read('APP_TEXTS', './texts.json', (path) => readPageTexts(path, directory)),
    logoutOnDisconnect: reader.read('LOGOUT_ON_DISCONNECT', 'off', oneOf('on', 'off')) !== 'off',
  }
}
