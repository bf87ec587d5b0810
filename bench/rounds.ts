import type { Contender, Credential } from './contender.js'
import { type Measurement, measureChecks, measureSignIns } from './load.js'
import { progress } from './report.js'

const ROUNDS = 3
export const CHECKED_SESSIONS = 1000

export interface Entry {
  contender: Contender
  /** The sessions to check. Default: the first thousand of the round's own sign-ins. */
  sessions?: Credential[]
  roundMs?: number
  /** Runs before each round, untimed. */
  prepare?(): Promise<void>
}

export interface Standing {
  name: string
  signIns: Measurement[]
  checks: Measurement[]
  peakMb: number
}

/** A warm-up, then three rounds. The entries take turns, so a drift in the machine's speed hits all alike. */
export async function alternate<const Entries extends Entry[]>(
  entries: Entries,
): Promise<{ [Index in keyof Entries]: Standing }> {
  const runs = entries.map((entry) => ({
    ...entry,
    signIns: [] as Measurement[],
    checks: [] as Measurement[],
  }))
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { contender, sessions, roundMs, prepare, signIns, checks } of runs) {
      progress(`${contender.name}: ${round === 0 ? 'warm-up' : `round ${round}`}`)
      await prepare?.()
      const { measurement, credentials } = await measureSignIns(contender, roundMs)
      const victim = credentials.pop() as Credential
      const checked = await measureChecks(
        contender,
        sessions ?? credentials.slice(0, CHECKED_SESSIONS),
        victim,
        roundMs,
      )
      if (round === 0) continue
      signIns.push(measurement)
      checks.push(checked)
    }
  }
  const standings = runs.map(({ contender, signIns, checks }) => ({
    name: contender.name,
    signIns,
    checks,
    peakMb: contender.server.peakMb(),
  }))
  return standings as { [Index in keyof Entries]: Standing }
}
