export interface Rate {
  /** How many may be spent at once, after a rest. */
  burst: number
  /** One more is earned this often. */
  everyMs: number
}

/** Spends one, and gives the milliseconds until it is earned. Past `maxWaitMs` it spends none, and gives undefined. */
export type Allowance = (maxWaitMs: number) => number | undefined

export function createAllowance({ burst, everyMs }: Rate, clock: () => number): Allowance {
  let restedAt = Number.NEGATIVE_INFINITY
  return (maxWaitMs) => {
    const now = clock()
    const next = Math.max(restedAt, now) + everyMs
    const waitMs = Math.max(0, next - burst * everyMs - now)
    if (waitMs > maxWaitMs) return undefined
    restedAt = next
    return waitMs
  }
}
