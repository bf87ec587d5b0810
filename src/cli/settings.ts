import { loadSettings, type ServerSettings } from '../server/load-settings.js'
import type { Shell } from './shell.js'

/** For the commands that serve nothing. They also run in an embedding app's folder, where some of our names are the app's. */
export function loadCommandSettings(shell: Shell): Promise<ServerSettings> {
  return loadSettings({ env: shell.env, directory: shell.cwd() }, true)
}
