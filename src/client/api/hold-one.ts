/** `usableUntil` is on this device's clock. Whoever may have used the answer up sets it to zero. */
export type Held<Answer> = Answer & { usableUntil: number }

export type Holder<Answer> = (key: string, ask: () => Promise<Answer>) => Promise<Held<Answer>>

/** Holds one answer of the server's, and gives it again until it is stale or another key is asked for. */
export function holdOne<Answer>(holdFor: (answer: Answer) => number): Holder<Answer> {
  let last: { key: string; askedAt: number; held: Held<object>; pending: Promise<Held<Answer>> } | undefined

  return (key, ask) => {
    const now = Date.now()
    // A clock that has been set back no longer tells how old the answer is.
    if (last?.key === key && last.askedAt <= now && now < last.held.usableUntil) return last.pending
    const held = { usableUntil: Number.POSITIVE_INFINITY }
    const pending = ask().then((answer) =>
      Object.assign(held, answer, { usableUntil: now + holdFor(answer) }),
    )
    pending.catch(() => {
      held.usableUntil = 0
    })
    last = { key, askedAt: now, held, pending }
    return pending
  }
}
