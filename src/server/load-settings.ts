import { resolve } from 'node:path'
import { type RoleSettings, readRoleSettings } from './features/roles/settings.js'
import { readWebhookSettings, type WebhookSettings } from './features/webhooks/settings.js'
import { dropHostValues } from './host-values.js'
import { METHODS, type MethodSettings } from './methods/index.js'
import { SettingsReader } from './platform/config/reader.js'
import { readCommonSettings, type Settings } from './platform/config/settings.js'
import { gatherSettings, type SettingSources } from './platform/config/sources.js'

export type ServerSettings = Settings &
  MethodSettings &
  RoleSettings &
  WebhookSettings & { embedded: boolean; warnings: string[] }

/** Throws a SetupError that lists every bad value. When embedded, the names that apps also use may hold anything. */
export async function loadSettings(
  sources: SettingSources = {},
  embedded = false,
  defaults?: SettingSources['settings'],
): Promise<ServerSettings> {
  const directory = resolve(sources.directory ?? '.')
  const raw = await gatherSettings(sources, directory, defaults)
  const warnings = embedded ? dropHostValues(raw, sources) : []
  const reader = new SettingsReader(raw)

  const common = await readCommonSettings(reader, directory)
  const settings: ServerSettings = Object.assign(
    common,
    { embedded, warnings },
    readRoleSettings(reader, directory),
    readWebhookSettings(reader),
    ...METHODS.map((method) => method.readSettings?.(reader, common)),
  )
  reader.refuseUnknown(Object.keys(sources.settings ?? {}))
  reader.throwIfAnyBad()
  return settings
}
