import { follow, type Source } from './follow.js'
import { all } from './listen.js'
import { retry } from './retry.js'

/** Loads, and keeps trying through an outage, until the returned function is called. */
export function keepLoading<Value>(
  load: () => Promise<Value>,
  onLoaded: (value: Value) => void,
  onFailed?: () => void,
): () => void {
  let wanted = true
  async function attempt(): Promise<void> {
    try {
      const value = await load()
      if (wanted) onLoaded(value)
    } catch (error) {
      if (wanted) onFailed?.()
      throw error
    }
  }
  retry(attempt, () => wanted)
  return () => {
    wanted = false
  }
}

/** Runs a task while it is wanted, from when its code has come. Gives the function that stops it all. */
export function followOnDemand<Code>(
  source: Source,
  isWanted: () => boolean,
  load: () => Promise<Code>,
  start: (code: Code) => () => void,
): () => void {
  return follow(source, isWanted, () => {
    const stops: (() => void)[] = [keepLoading(load, (code) => stops.push(start(code)))]
    return all(stops)
  })
}
