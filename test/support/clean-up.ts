const cleanups: (() => unknown)[] = []

/** Runs when the test file is done. */
export const cleanUpLater = (cleanup: () => unknown) => void cleanups.push(cleanup)

export async function cleanUp() {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup()
}
