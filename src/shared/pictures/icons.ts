import type { LogoArt } from './logo-art.js'
import { PROVIDER_LOGOS } from './provider-logos.js'

/** Strokes on a grid of 24. */
export const ICONS = {
  wallet:
    'M5 5h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2m16 4.5h-4a2.5 2.5 0 0 0 0 5h4',
  mail: 'M5 5h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2M3 8l9 6 9-6',
  key: 'M11 13a4 4 0 1 0 .01.01L20 4m-3 3 3 3',
  passkey: 'M10 3.5a4 4 0 1 0 .01 0M3 20a7 6 0 0 1 10.5-5.2M18.5 10a2.5 2.5 0 1 0 .01 0m0 5v6m0-2.5H21',
  back: 'M19 12H5m6-6-6 6 6 6',
  next: 'M5 12h14m-6-6 6 6-6 6',
  close: 'm6 6 12 12M6 18 18 6',
  check: 'm5 13 4 4L19 7',
  plus: 'M5 12h14m-7-7v14',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  pause: 'M12 3a9 9 0 1 0 .01 0M12 7v5l3 2',
  desktop: 'M4 5h16v11H4zM2 19h20',
  phone: 'M7 3h10v18H7zm5 14h.01',
}

export type IconName = keyof typeof ICONS

/** The attributes of any icon's or logo's `<svg>`, and those that draw the strokes above. */
export const ICON_FRAME = { className: 'siwegate-icon', width: 20, height: 20 }
export const STROKE = {
  viewBox: '0 0 24 24',
  fill: 'none',
  stroke: 'currentColor',
  strokeWidth: 1.8,
  strokeLinecap: 'round',
  strokeLinejoin: 'round',
} as const

const SOLANA: LogoArt = {
  size: 24,
  paths: [['currentColor', 'M6 4h16l-4 4H2zm-4 6h16l4 4H6zm4 6h16l-4 4H2z']],
}

const METHOD_ICONS: Record<string, IconName> = { WEB3_WALLET: 'wallet', EMAIL: 'mail', PASSKEY: 'passkey' }

/** A type with no logo, such as one that only a newer server knows, gets a key. */
export function methodPicture(type: string): LogoArt | IconName {
  if (type === 'SOLANA_WALLET') return SOLANA
  return PROVIDER_LOGOS[type] ?? METHOD_ICONS[type] ?? 'key'
}
