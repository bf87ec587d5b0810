const cleanups: (() => unknown)[] = []

/** Runs when the test file is done. */
export const cleanUpLater = (cleanup: () => unknown) => void cleanups.push(cleanup)

/** One that fails does not stop the others, whose servers would outlast the file. */
export async function cleanUp() {
  const cleanup = cleanups.pop()
  if (cleanup) await Promise.resolve().then(cleanup).finally(cleanUp)
}
