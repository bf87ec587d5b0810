import fc from 'fast-check'

interface Tally {
  accepted: number
  refused: number
}

/** Rejects with the seed and a shrunken input if it finds a fault. */
export type FuzzTarget = (options: { seed: number; numRuns: number }) => Promise<Tally>

export function target<T>(
  inputs: fc.Arbitrary<T>,
  isAccepted: (input: T) => boolean | Promise<boolean>,
): FuzzTarget {
  return async (options) => {
    const tally = { accepted: 0, refused: 0 }
    await fc.assert(
      fc.asyncProperty(inputs, async (input) => {
        tally[(await isAccepted(input)) ? 'accepted' : 'refused']++
      }),
      options,
    )
    return tally
  }
}
