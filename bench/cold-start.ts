import { startBetterAuth } from './better-auth.js'
import { compileServer } from './compile-server.js'
import type { Contender } from './contender.js'
import { percentile } from './load.js'
import { number, printTable, printTarget, progress } from './report.js'
import { startSiwegate } from './siwegate.js'
import { newWallet } from './wallet.js'
import type { Workspace } from './workspace.js'

const ROUNDS = 11
const TARGET_SHARE = 0.5

interface Start {
  name: string
  ms: number
  cpuMs: number
}

/** From the spawn to the first answered challenge, on a PostgreSQL that is migrated already. */
export async function coldStart({ directory, postgresUrl, newDatabase }: Workspace): Promise<void> {
  const database = newDatabase('PostgreSQL')
  const embedded = [compileServer('embedded-server')]
  const rounds: Start[][] = []
  // The first round migrates and fills the disk's cache, and does not count.
  while (rounds.length <= ROUNDS) {
    progress(`cold starts: round ${rounds.length}`)
    rounds.push([
      await firstChallenge(
        await startSiwegate('siwegate, embedded', directory, database, 'bearer', embedded),
      ),
      await firstChallenge(await startSiwegate('`siwegate serve`', directory, database)),
      await firstChallenge(await startBetterAuth(directory, postgresUrl, rounds.length === 0)),
    ])
  }

  const [first = [], ...counted] = rounds
  const rows = first.map(({ name }, index) => {
    const medianOf = (figure: (own: Start, theirs: Start) => number): number =>
      percentile(
        counted.map((round) => figure(round[index] as Start, round.at(-1) as Start)),
        0.5,
      )
    return {
      name,
      ms: medianOf((own) => own.ms),
      cpuMs: medianOf((own) => own.cpuMs),
      share: medianOf((own, theirs) => own.ms / theirs.ms),
    }
  })
  printTable(
    ['A cold start', 'ms', 'Server CPU ms', "Share of Better Auth's time"],
    rows.map(({ name, ms, cpuMs, share }) => [name, number(ms), number(cpuMs), number(share, 2)]),
  )
  for (const { name, share } of rows.slice(0, -1))
    printTarget(
      share <= TARGET_SHARE,
      `${name} starts in ${number(share, 2)} of Better Auth's time (at most ${TARGET_SHARE})`,
    )
}

async function firstChallenge({ name, server, challenge, stop }: Contender): Promise<Start> {
  await challenge(newWallet().address)
  const start = { name, ms: performance.now() - server.spawnedAt, cpuMs: server.cpuMs() }
  await stop()
  return start
}
