import { domainToASCII } from 'node:url'
import { quote } from '../../../shared/quote.js'
import { coversHost } from '../../../shared/rp-id.js'
import { registrableDomain } from '../../../siwe/public-suffix.js'
import type { Advice } from '../../core/interfaces/sign-in-method.js'
import { BadValue, type SettingsReader } from '../../platform/config/reader.js'
import type { Settings } from '../../platform/config/settings.js'
import { oneOf } from '../../platform/config/values.js'

export interface PasskeySettings {
  /** The domain that passkeys are made for. Absent while they are off. */
  passkeyRpId?: string
}

export function readPasskeySettings(reader: SettingsReader, { baseUrl }: Settings): PasskeySettings {
  const on = reader.read('PASSKEYS', 'on', oneOf('on', 'off')) === 'on'
  // While they are off, it may be an embedding app's own setting, and hold anything.
  const given = reader.read('PASSKEY_RP_ID', 'example.com', on ? domain : String)
  return on ? { passkeyRpId: given ?? new URL(baseUrl).hostname } : {}
}

function domain(text: string): string {
  const ascii = /[\s/\\?#%:*@]/.test(text) ? '' : domainToASCII(text)
  if (/^[\w-]+(?:\.[\w-]+)*$/.test(ascii) && coversHost(ascii, ascii)) return ascii
  throw new BadValue(`must be a domain name, with no scheme, port or path, not ${quote(text)}`)
}

/** A browser refuses such an RP ID on its own, so the server would never hear of it. */
export async function adviseOnRpId(settings: Settings & PasskeySettings): Promise<Advice | undefined> {
  const { passkeyRpId: rpId, allowedOrigins } = settings
  if (!rpId) return undefined
  // The default list has this twin of localhost, and nobody asked for it.
  const origins = allowedOrigins.filter(
    (origin) =>
      !origin.includes('127.0.0.1') || !allowedOrigins.includes(origin.replace('127.0.0.1', 'localhost')),
  )
  const uncovered: string[] = []
  for (const origin of origins) if (!(await covers(rpId, origin))) uncovered.push(origin)
  if (uncovered.length === 0) return undefined
  return {
    isBroken: uncovered.length === origins.length,
    detail: `The RP ID ${rpId} does not cover ${uncovered.join(', ')}, so passkeys do not work there.`,
    fix: 'Set PASSKEY_RP_ID to a domain of yours that each host is, or is under. Each needs https, or localhost. Passkeys that were made for another RP ID stop working.',
  }
}

async function covers(rpId: string, origin: string): Promise<boolean> {
  const { protocol, hostname } = new URL(origin.replace('*', 'any'))
  const isSecure = protocol === 'https:' || (protocol === 'http:' && coversHost('localhost', hostname))
  if (!isSecure || !coversHost(rpId, hostname)) return false
  // It can be no public suffix, such as vercel.app.
  return hostname === rpId || coversHost((await registrableDomain(hostname)) ?? hostname, rpId)
}
