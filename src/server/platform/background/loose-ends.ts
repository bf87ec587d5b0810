/** Is told of work that goes on after the request that began it has been answered. */
export type Track = (work: Promise<unknown>) => void

export interface LooseEnds {
  track: Track
  /** Resolves when all that is under way now has ended, well or not. */
  tied(): Promise<unknown>
}

export function createLooseEnds(): LooseEnds {
  const underWay = new Set<Promise<unknown>>()
  return {
    track(work) {
      const forget = (): boolean => underWay.delete(work)
      underWay.add(work)
      work.then(forget, forget)
    },
    tied: () => Promise.allSettled(underWay),
  }
}
