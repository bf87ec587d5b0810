import type { BrowserContext } from 'playwright-core'

/** Playwright sets these calls no time limit, and a test's own timeout does not say where it stood. Gives those under way. */
export function watchOpenCalls(context: BrowserContext) {
  const open = new Set<Error>()
  function watch(target: object, ...names: string[]) {
    for (const name of names) {
      const call = target[name].bind(target)
      target[name] = (...given: unknown[]) => {
        const where = new Error(`${name}() had not answered when the test failed`)
        open.add(where)
        return call(...given).finally(() => open.delete(where))
      }
    }
  }
  watch(context, 'newPage', 'exposeFunction', 'route')
  watch(context.clock, 'install', 'fastForward')
  context.on('page', (page) => watch(page, 'evaluate', 'route', 'unrouteAll'))
  return open
}
