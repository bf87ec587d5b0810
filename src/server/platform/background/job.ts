/** Longer than an attempt at a webhook. A host bills for the wait, so a long backlog is left to later requests. */
export const LONGEST_CATCH_UP_MS = 20_000

/** Work that goes by timers, which stand still while a host has frozen the process. */
export interface Job {
  /** Does now what is due, and resolves once nothing is under way. Never rejects. */
  catchUp(mayHaveWritten: boolean): Promise<unknown>
  stop(): Promise<unknown>
}

/** Takes a turn now and then at each interval, but never two at once. A turn must not reject. */
export function repeat(everyMs: number, takeTurn: () => Promise<void> | undefined): Job {
  let turn: Promise<void> | undefined
  let lastTurnAt = 0

  function tick(): void {
    lastTurnAt = Date.now()
    turn ??= takeTurn()?.finally(() => {
      turn = undefined
    })
  }

  tick()
  const timer = setInterval(tick, everyMs).unref()
  return {
    async catchUp() {
      if (hasPassed(everyMs, lastTurnAt)) {
        tick()
        timer.refresh()
      }
      await turn
    },
    async stop() {
      clearInterval(timer)
      await turn
    },
  }
}

/** By the date, which is the only clock that surely goes on during a freeze. One that was set back counts too. */
export function hasPassed(ms: number, since: number): boolean {
  return Math.abs(Date.now() - since) >= ms
}
