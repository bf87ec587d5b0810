import { activeToken } from '../auth-state.js'
import { follow } from '../follow.js'
import { followOnDemand, keepLoading } from '../keep-loading.js'
import { all } from '../listen.js'
import type { AuthStore } from './auth-store.js'
import { loadExtras } from './load-extras.js'

/** Loads the server's config, and the user whenever there is one. */
export function loadDetails(store: AuthStore): () => void {
  const token = (): string | null => activeToken(store.state)
  return all([
    keepLoading(
      store.api.authConfig,
      (config) => store.setLoaded({ config, configSettled: true }),
      () => store.setLoaded({ configSettled: true }),
    ),
    // A link or an unlink brings a new token, and with it a new list of methods.
    follow(store, token, () =>
      keepLoading(
        () => store.authorized(store.api.me),
        (user) => store.setLoaded({ user, rendered: null }),
      ),
    ),
    // Only a server that has roles makes a page download the code for them.
    followOnDemand(
      store,
      () => Boolean(store.loaded.user?.roles),
      loadExtras,
      ({ followRoles }) => followRoles(store),
    ),
    store.subscribe(() => !token() && store.loaded.user && store.setLoaded({ user: null, merge: undefined })),
  ])
}
