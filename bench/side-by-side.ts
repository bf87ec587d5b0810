import { queryPostgres } from '../test/support/postgres.js'
import { startBetterAuth } from './better-auth.js'
import { compileServer } from './compile-server.js'
import { type Measurement, measureFirstChecks, measureSignIns, percentile } from './load.js'
import { median, number, printRates, printTarget, progress } from './report.js'
import { alternate, type Standing } from './rounds.js'
import { startSiwegate } from './siwegate.js'
import type { Workspace } from './workspace.js'

const RUNS = 5
/** Signing for as many wallets as the bare server takes in a whole round would take minutes. */
const BARE_ROUND_MS = 1500

interface Run {
  ours: Standing
  theirs: Standing
  bare: Standing
  firstChecks: Measurement[]
}

const times = (own: Measurement[], other: Measurement[]): number =>
  median(own).perSecond / median(other).perSecond
const signInRatio = ({ ours, theirs }: Run): number => times(ours.signIns, theirs.signIns)

/** Each figure, as a multiple of Better Auth's rate, and its target. */
const FIGURES: [label: string, of: (run: Run) => number, target?: number][] = [
  ['first sign-ins', signInRatio, 9],
  ['token checks', ({ ours, theirs }) => times(ours.checks, theirs.checks), 14],
  ['checks of unseen tokens', ({ firstChecks, theirs }) => times(firstChecks, theirs.checks)],
  ["the bare server's sign-ins", ({ bare, theirs }) => times(bare.signIns, theirs.signIns)],
  ["the bare server's checks", ({ bare, theirs }) => times(bare.checks, theirs.checks)],
]

export async function sideBySide(workspace: Workspace): Promise<void> {
  const runs: Run[] = []
  while (runs.length < RUNS) {
    progress(`beside Better Auth: run ${runs.length + 1} of ${RUNS}`)
    runs.push(await runOnce(workspace))
  }

  const { ours, theirs, bare, firstChecks } = runs.toSorted((a, b) => signInRatio(a) - signInRatio(b))[
    RUNS >> 1
  ] as Run
  printRates([
    ...[ours, theirs, bare].map(({ name, signIns }) => [`First sign-ins: ${name}`, signIns] as const),
    ...[ours, theirs, bare].map(({ name, checks }) => [`Checks: ${name}`, checks] as const),
    ['Checks: siwegate, each token new to the process', firstChecks],
  ])
  for (const [label, of, target] of FIGURES) {
    const ratios = runs.map(of)
    const middle = percentile(ratios, 0.5)
    const text = `${label} at ${number(middle, 1)} times Better Auth's rate, the median of ${ratios.map((ratio) => number(ratio, 1)).join(', ')}`
    if (target) printTarget(middle >= target, `${text} (at least ${target})`)
    else console.log(`- ${text}`)
  }
  printTarget(
    ours.peakMb < 200,
    `${number(ours.peakMb)} MB resident at the peak (under 200); Better Auth ${number(theirs.peakMb)} MB`,
  )
}

/** With new processes and empty databases. */
async function runOnce({ directory, postgresUrl, newDatabase }: Workspace): Promise<Run> {
  const database = newDatabase('PostgreSQL')
  const siwegate = await startSiwegate('siwegate', directory, database)
  await queryPostgres(postgresUrl, `create database ${database.DATABASE_SCHEMA}`)
  const betterAuth = await startBetterAuth(
    directory,
    new URL(`/${database.DATABASE_SCHEMA}`, postgresUrl).href,
  )
  const limit = await startSiwegate('bare node:http', directory, {}, 'bearer', [compileServer('bare-server')])
  const [ours, theirs, bare] = await alternate([
    { contender: siwegate },
    { contender: betterAuth },
    { contender: limit, roundMs: BARE_ROUND_MS },
  ])
  await Promise.all([betterAuth.stop(), limit.stop()])

  // The worst case: another replica issued the token, so its signature has never been checked here.
  progress('siwegate: tokens that it has not seen')
  const issuer = await startSiwegate('issuer', directory, database)
  const firstChecks: Measurement[] = []
  while (firstChecks.length < ours.checks.length) {
    firstChecks.push(await measureFirstChecks(siwegate, (await measureSignIns(issuer)).credentials))
  }
  await Promise.all([issuer.stop(), siwegate.stop()])
  return { ours, theirs, bare, firstChecks }
}
