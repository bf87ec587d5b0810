/** A wallet that is slow to say where it is gets its prompt all the same, while the tap still counts. */
export const REREAD_PATIENCE_MS = 500

/** For a question that needs no person: the answer, or undefined if it fails or takes longer than this. */
export function within<Answer>(ms: number, ask: () => Answer | Promise<Answer>): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, undefined)
    const answer = (async (): Promise<Answer> => ask())()
    void answer.then(resolve, () => resolve(undefined)).then(() => clearTimeout(timer))
  })
}
