export interface Source {
  subscribe(listener: () => void): () => void
}

/**
 * Keeps one task running for the current key. A new key stops the task and begins another; a falsy key
 * only stops it. Gives the function that stops it all.
 */
export function follow(
  source: Source,
  key: () => unknown,
  begin: () => (() => void) | undefined,
): () => void {
  let current: unknown
  let stop: (() => void) | undefined

  function update(): void {
    const next = key()
    if (next === current) return
    current = next
    stop?.()
    stop = next ? begin() : undefined
  }

  const unsubscribe = source.subscribe(update)
  update()
  return () => {
    unsubscribe()
    stop?.()
  }
}
