import { OAUTH_PROVIDERS, type OAuthProvider } from '../../../shared/method-types.js'
import { quote } from '../../../shared/quote.js'
import { BadValue, type SettingsReader } from '../../platform/config/reader.js'
import type { Settings } from '../../platform/config/settings.js'
import { url } from '../../platform/config/values.js'
import { findNamedProvider } from './named-providers.js'
import type { OAuthClientSettings } from './provider.js'
import { readSigner, signerSettingNames } from './signer-settings.js'

export interface OAuthSettings {
  oauth: ReadonlyMap<OAuthProvider, OAuthClientSettings>
}

const GIVEN = '<from the provider>'
const ISSUER_EXAMPLE = 'https://login.example.com'

export function readOAuthSettings(reader: SettingsReader, { directory }: Settings): OAuthSettings {
  const clients = new Map<OAuthProvider, OAuthClientSettings>()
  const scope = reader.read('OAUTH_OIDC_SCOPE', '"openid email"', oidcScope)
  for (const provider of OAUTH_PROVIDERS) {
    const { clientIdParameter = 'client_id', secretAudience: audience } = findNamedProvider(provider) ?? {}
    const prefix = `OAUTH_${provider}`
    const idName = `${prefix}_${clientIdParameter.toUpperCase()}`
    const secretName = `${prefix}_CLIENT_SECRET`
    const examples = new Map([[idName, GIVEN]])
    if (!audience) examples.set(secretName, GIVEN)
    if (provider === 'OIDC') examples.set('OAUTH_OIDC_ISSUER', ISSUER_EXAMPLE)

    const names = [...examples.keys(), ...(audience ? signerSettingNames(prefix) : [])]
    const [present] = names.filter((name) => reader.has(name))
    if (!present) continue
    const reason = `along with ${present}`
    for (const [name, example] of examples) reader.require(name, reason, example)
    const clientSecret = audience
      ? readSigner(reader, directory, { prefix, audience, reason })
      : reader.read(secretName, GIVEN, String)
    clients.set(provider, {
      clientId: reader.read(idName, GIVEN, String) ?? '',
      clientSecret: clientSecret ?? '',
      ...(provider === 'OIDC' && {
        issuer: reader.read('OAUTH_OIDC_ISSUER', ISSUER_EXAMPLE, issuerUrl),
        scope,
      }),
    })
  }
  return { oauth: clients }
}

export function hiddenProviders({ oauth }: OAuthSettings): OAuthProvider[] {
  return OAUTH_PROVIDERS.filter((name) => findNamedProvider(name)?.hiddenWhileOff && !oauth.has(name))
}

function oidcScope(text: string): string {
  const scopes = [...new Set(text.split(/[\s,]+/).filter(Boolean))]
  // RFC 6749, section 3.3.
  const bad = scopes.find((scope) => /[^!-~]|["\\]/.test(scope))
  if (bad) throw new BadValue(`has ${quote(bad)}, which is not a scope`)
  if (!scopes.includes('openid')) throw new BadValue('must include openid, or the issuer sends no ID token')
  return scopes.join(' ')
}

function issuerUrl(text: string): string {
  const { protocol, hostname } = new URL(url('https', 'http')(text))
  if (protocol === 'https:' || ['localhost', '127.0.0.1', '[::1]'].includes(hostname)) return text
  throw new BadValue('must use https, except on localhost')
}
