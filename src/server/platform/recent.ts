import { LRUCache } from 'lru-cache'

/** Keeps the `count` values that were used last. LRUCache's own `max` would make room for them all at the start. */
export function keepRecent<Value extends object>(count: number): LRUCache<string, Value> {
  return new LRUCache({ maxSize: count, sizeCalculation: () => 1 })
}
