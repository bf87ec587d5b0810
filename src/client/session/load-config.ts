import type { AuthConfig } from '../api/api-types.js'
import { keepLoading } from '../api/retry.js'
import type { Stop } from '../host/host.js'
import type { Ground } from '../state/store.js'

/** Finds out what the server offers, and keeps trying through an outage. */
export function loadConfig({ host, store, whileRunning }: Ground, ask: () => Promise<AuthConfig>): void {
  const setConfig = store.own('config', 'configSettled')
  let stop: Stop | undefined

  function begin(): void {
    stop?.()
    const onLoaded = (config: AuthConfig): void => setConfig({ config, configSettled: true })
    stop = keepLoading(host, ask, onLoaded, () => setConfig({ configSettled: true }))
  }

  // The pause between tries may have grown long. Whatever happens without an error suggests that the server is back.
  store.observe(() => {
    const { config, configSettled } = store.loaded
    if (stop && configSettled && !config && !store.state.error) begin()
  })
  whileRunning(() => {
    begin()
    return () => {
      stop?.()
      stop = undefined
    }
  })
}
