import { databaseUnavailable, isLocked, isOutage } from './errors.js'

const MAX_GROUP_SIZE = 64
const MAX_WAITING = 10_000

interface Call<In, Out> {
  input: In
  resolve(output: Out): void
  reject(error: unknown): void
}

/**
 * Makes concurrent calls share one trip to the database, and so one commit. `run` answers each input
 * in order, with an error for one that is refused. A call never joins a group that has already
 * started, so it sees everything committed before it was made.
 */
export function grouped<In, Out>(
  run: (inputs: In[]) => Promise<(Out | Error)[]>,
): (input: In) => Promise<Out> {
  const waiting: Call<In, Out>[] = []
  let busy = false

  async function settle(calls: Call<In, Out>[]): Promise<void> {
    try {
      const outputs = await run(calls.map((call) => call.input))
      calls.forEach((call, index) => {
        const output = outputs[index] as Out | Error
        if (output instanceof Error) call.reject(output)
        else call.resolve(output)
      })
    } catch (error) {
      if (isLocked(error)) {
        for (const call of calls) call.reject(error)
      } else if (isOutage(error)) {
        // Those still waiting would each sit through the same timeout.
        for (const call of [...calls, ...waiting.splice(0)]) call.reject(error)
      } else if (calls.length === 1) {
        calls[0]?.reject(error)
      } else {
        // One bad input must not fail its neighbours.
        for (const call of calls) await settle([call])
      }
    }
  }

  async function runNextGroup(): Promise<void> {
    await settle(waiting.splice(0, MAX_GROUP_SIZE))
    busy = waiting.length > 0
    if (busy) setImmediate(runNextGroup)
  }

  return (input) =>
    new Promise((resolve, reject) => {
      if (waiting.length >= MAX_WAITING) throw databaseUnavailable(new Error('too many calls are waiting'))
      waiting.push({ input, resolve, reject })
      if (!busy) setImmediate(runNextGroup)
      busy = true
    })
}

/** Concurrent look-ups by id as one query. */
export function groupedLookup<Row extends { id: string }>(
  load: (ids: string[]) => Promise<Row[]>,
): (id: string) => Promise<Row | undefined> {
  return grouped(async (ids: string[]) => {
    const rows = new Map((await load([...new Set(ids)])).map((row) => [row.id, row]))
    return ids.map((id) => rows.get(id))
  })
}

/** Those who call while `run` is under way share its next run. */
export function oneAtATime<Out>(run: () => Promise<Out>): () => Promise<Out> {
  return grouped<void, Out>(async (calls) => Array<Out>(calls.length).fill(await run()))
}
