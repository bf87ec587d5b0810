import { randomInt } from 'node:crypto'
import { parseArgs } from 'node:util'
import { spreadsheetTargets } from '../test/fuzz/spreadsheet.js'
import { fuzzTargets } from '../test/fuzz/targets.js'

const USAGE = `Fuzzes the ERC-4361 and Solana parsers, the origin matcher, and the reading of spreadsheets and their columns.

Usage: npm run fuzz -- [--seconds 60] [--seed <integer>]`
const RUNS_PER_ROUND = 2000

const { values } = parseArgs({
  options: {
    seconds: { type: 'string', default: '60' },
    seed: { type: 'string', default: String(randomInt(2 ** 30)) },
    help: { type: 'boolean' },
  },
})
const seconds = Number(values.seconds)
const firstSeed = Number(values.seed)
if (values.help || !(seconds > 0) || !Number.isInteger(firstSeed)) {
  console.log(USAGE)
  process.exit(values.help ? 0 : 2)
}

const targets = Object.entries({ ...fuzzTargets, ...spreadsheetTargets })
console.log(`Fuzzing for ${seconds} s from seed ${firstSeed}. A failure prints the seed that repeats it.`)
for (const [name, run] of targets) {
  const deadline = Date.now() + (seconds * 1000) / targets.length
  let accepted = 0
  let refused = 0
  for (let seed = firstSeed; Date.now() < deadline; seed++) {
    const round = await run({ seed, numRuns: RUNS_PER_ROUND })
    accepted += round.accepted
    refused += round.refused
  }
  console.log(`${name}: ${accepted} inputs accepted, ${refused} refused, no fault found`)
}
