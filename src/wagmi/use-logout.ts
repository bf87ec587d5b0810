import { useInternals } from './internals.js'

/** A logout that can be awaited. A page that a server renders next needs the cookies to be gone first. */
export function useLogout(): () => Promise<void> {
  return useInternals().controller.session.logout
}
