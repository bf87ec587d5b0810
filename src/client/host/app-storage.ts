import type { Host } from './host.js'

/** Each function may give a promise, as those of React Native's AsyncStorage do. */
export interface AppStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>
  setItem(key: string, value: string): unknown
  removeItem(key: string): unknown
}

/** As with a blocked localStorage, the session then lasts as long as the app runs. */
const warn = (error: unknown): void => console.warn('siwegate: storage failed.', error)

/** The client reads without waiting, so it works on a copy of the app's storage, and each change follows. */
export function keepCopyOf(storage?: AppStorage): Pick<Host, 'load' | 'read' | 'write'> {
  if (storage && ![storage.getItem, storage.setItem, storage.removeItem].every(Boolean))
    throw new TypeError('storage must have getItem, setItem and removeItem.')
  const copy = new Map<string, string | null>()
  const saving = new Map<string, Promise<void>>()

  async function load(key: string): Promise<void> {
    const value = (await storage?.getItem(key)) ?? null
    if (!copy.has(key)) copy.set(key, value)
  }

  async function save(key: string): Promise<void> {
    const value = copy.get(key) ?? null
    await (value === null ? storage?.removeItem(key) : storage?.setItem(key, value))
  }

  return {
    load: (keys) => Promise.all(keys.map((key) => load(key).catch(warn))),
    read: (key) => copy.get(key) ?? null,
    write(key, value): void {
      copy.set(key, value)
      // In turn, or a slow save of the token could land after the logout that removes it.
      const before = saving.get(key) ?? Promise.resolve()
      saving.set(key, before.then(() => save(key)).catch(warn))
    },
  }
}
