import type { Uses } from '../../core/parts.js'
import { BadValue } from '../../platform/config/reader.js'
import { describeError, type Logger } from '../../platform/observability/logger.js'
import { steadyClock } from '../../platform/steady-clock.js'
import { type ListFile, type LoadedRules, loadRules, type RuleSources } from './load-rules.js'
import type { RuleBook } from './rules.js'
import { type NoteFile, type Refresh, type WatchedFile, watchFile } from './watched-file.js'

const POLL_MS = 1000
/** What keeps a changed file from counting, and how long that may last before it is logged. */
const WAITS: Partial<Record<Refresh, { afterMs: number; reason: string }>> = {
  held: { afterMs: 0, reason: 'has no members, and counts as empty only once it has stayed so for a minute' },
  unsettled: { afterMs: 10_000, reason: 'keeps changing, and is read only once it rests' },
}

export interface LiveRules {
  current(): RuleBook
  stop(): void
}

/** Follows changes to the roles file and its lists. Each that breaks keeps its last good content. */
export async function openLiveRules(
  sources: RuleSources & Uses<'clock'>,
  logger: Logger,
): Promise<LiveRules> {
  const clock = steadyClock(sources.clock)
  const waits = new WeakMap<object, { state: Refresh; logAt: number }>()
  let loaded: LoadedRules | undefined
  const load = (note?: NoteFile): Promise<LoadedRules> => loadRules(sources, loaded, note)
  const { rolesFile } = sources.settings
  const rules: WatchedFile<LoadedRules> =
    rolesFile && sources.given === undefined
      ? await watchFile(rolesFile, load)
      : { value: await load(), refresh: async () => 'unchanged' }

  function logList({ path, list }: ListFile): void {
    logger.info({ event: 'list_loaded', file: path }, `the list has ${list.value.summary}`)
    for (const warning of list.value.warnings)
      logger.warn({ event: 'list_warning', file: path }, `the list ${warning}`)
  }

  function adoptRules(): void {
    for (const [key, file] of rules.value.lists) if (!loaded?.lists.has(key)) logList(file)
    loaded = rules.value
    logger.info({ event: 'roles_loaded', roles: [...loaded.book.keys()] }, 'roles loaded')
  }

  /** Once for each wait. */
  function logWait(file: object, path: string | undefined, state: Refresh): void {
    const wait = WAITS[state]
    if (!wait) return void waits.delete(file)
    const known = waits.get(file)
    const logAt = known?.state === state ? known.logAt : clock() + wait.afterMs
    const isDue = clock() >= logAt
    waits.set(file, { state, logAt: isDue ? Number.POSITIVE_INFINITY : logAt })
    if (isDue)
      logger.warn(
        { event: 'roles_not_reloaded', reason: `${path} ${wait.reason}` },
        'a changed file does not count yet: its last good content stays',
      )
  }

  async function refresh(
    file: WatchedFile<unknown>,
    path: string | undefined,
    changed: () => void,
  ): Promise<void> {
    try {
      const state = await file.refresh(clock())
      logWait(file, path, state)
      if (state === 'changed') changed()
    } catch (error) {
      const reason = `${error instanceof BadValue ? 'A rule ' : ''}${describeError(error)}`
      logger.error(
        { event: 'roles_not_reloaded', reason },
        'a changed file is broken: its last good content stays',
      )
    }
  }

  async function poll(): Promise<void> {
    await refresh(rules, rolesFile, adoptRules)
    for (const file of rules.value.lists.values()) await refresh(file.list, file.path, () => logList(file))
    timer?.refresh()
  }

  adoptRules()
  let timer: NodeJS.Timeout | undefined = setTimeout(poll, POLL_MS).unref()
  return {
    current: () => rules.value.book,
    stop() {
      clearTimeout(timer)
      timer = undefined
    },
  }
}
