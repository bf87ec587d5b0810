import { writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { startAnvil } from '../test/support/anvil.js'
import { deployContract } from '../test/support/contracts.js'
import { answerWith, type Fault, startRpcProxy } from '../test/support/contracts-rpc-proxy.js'
import { percentile } from './load.js'
import { number, printTable, printTarget, progress } from './report.js'
import { startSiwegate } from './siwegate.js'
import { newWallet, type Wallet } from './wallet.js'
import { DIALECTS, type Workspace } from './workspace.js'

const CHAIN_ID = 8453
const HOLDERS = 2000
const MINTS_AT_ONCE = 250
const ARRIVAL_MS = 1000
const TRIP_MS = 500
const CALLS_A_SECOND = 25
const ROUNDS = 3
const ADMITTED = /^HTTP\/1.1 200 .*\r\nx-auth-roles: holder\r\n/s

interface Round {
  refused: number
  medianMs: number
  slowestMs: number
  calls: number
  cpuMs: number
}

/** A crowd of holders at the gate of a process that has just started, behind a slow RPC with a rate limit. */
export async function mintDay({ directory, newDatabase }: Workspace): Promise<void> {
  progress('minting')
  const wallets = Array.from({ length: HOLDERS }, newWallet)
  const anvil = await startAnvil(CHAIN_ID)
  const pass = await deployContract(anvil, 'tokens.sol:Pass')
  const addresses = wallets.map(({ address }) => address)
  while (addresses.length > 0) await pass.write('giveEach', addresses.splice(0, MINTS_AT_ONCE))
  const rpc = await startRpcProxy(anvil.url)
  const file = join(directory, 'mint-day.json')
  writeFileSync(file, JSON.stringify({ holder: [{ erc721: pass.address, chain: CHAIN_ID }] }))
  const roles = { ROLES_FILE: file, [`WEB3_RPC_${CHAIN_ID}`]: rpc.url }

  const rows: [dialect: string, worst: Round][] = []
  for (const dialect of DIALECTS) {
    const database = newDatabase(dialect)
    const tokens = await signInAll(directory, database, wallets)
    const rounds: Round[] = []
    for (let round = 1; round <= ROUNDS; round++) {
      progress(`mint day on ${dialect}: round ${round}`)
      rpc.reset()
      rpc.fault = slowAndLimited()
      const cold = await startSiwegate('cold', directory, { ...database, ...roles })
      const cpuBefore = cold.server.cpuMs()
      const waits = await arrive(cold.origin, tokens)
      rounds.push({ ...waits, calls: rpc.requests.length, cpuMs: cold.server.cpuMs() - cpuBefore })
      await cold.stop()
    }
    const worst = (field: keyof Round): number => Math.max(...rounds.map((round) => round[field]))
    rows.push([
      dialect,
      {
        refused: worst('refused'),
        medianMs: worst('medianMs'),
        slowestMs: worst('slowestMs'),
        calls: worst('calls'),
        cpuMs: worst('cpuMs'),
      },
    ])
  }
  await Promise.all([rpc.stop(), anvil.stop()])
  report(rows)
}

/** On a process without roles, so that no chain is asked yet. */
async function signInAll(
  directory: string,
  database: Record<string, string>,
  wallets: Wallet[],
): Promise<string[]> {
  const server = await startSiwegate('signing in', directory, database)
  const tokens = await Promise.all(
    wallets.map(async ({ address, sign }) => {
      const message = await server.challenge(address)
      return (await server.verify(address, message, sign(message))).secret
    }),
  )
  await server.stop()
  return tokens
}

function slowAndLimited(): Fault {
  const admitted: number[] = []
  return async (response, forward, asked) => {
    const now = performance.now()
    const isOver = admitted.filter((at) => at > now - 1000).length >= CALLS_A_SECOND
    if (!isOver) admitted.push(now)
    await sleep(TRIP_MS)
    return isOver ? answerWith('Too Many Requests', 429)(response, forward, asked) : forward()
  }
}

/** A wait counts from when the holder was due, so a busy load generator cannot hide any. */
async function arrive(origin: string, tokens: string[]): Promise<Omit<Round, 'calls' | 'cpuMs'>> {
  const port = Number(new URL(origin).port)
  const startedAt = performance.now()
  let refused = 0
  const waits = await Promise.all(
    tokens.map(async (token, index) => {
      const dueAt = startedAt + (index * ARRIVAL_MS) / tokens.length
      await sleep(dueAt - performance.now())
      if (!ADMITTED.test(await askGate(port, token))) refused++
      return performance.now() - dueAt
    }),
  )
  return { refused, medianMs: percentile(waits, 0.5), slowestMs: Math.max(...waits) }
}

/** On a bare socket, because an HTTP client for each holder would take much of the cores from the server. */
function askGate(port: number, token: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const socket = connect(port, '127.0.0.1').on('error', reject)
    socket.once('data', (head) => resolve(head.toString()))
    socket.write(
      `GET /auth/check/holder HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\nauthorization: Bearer ${token}\r\n\r\n`,
    )
  })
}

function report(rows: [dialect: string, worst: Round][]): void {
  printTable(
    [`${number(HOLDERS)} holders`, 'Refused', 'Median wait ms', 'Slowest ms', 'RPC calls', 'Server CPU ms'],
    rows.map(([dialect, { refused, medianMs, slowestMs, calls, cpuMs }]) => [
      dialect,
      ...[refused, medianMs, slowestMs, calls, cpuMs].map((figure) => number(figure)),
    ]),
  )
  for (const [dialect, { refused, slowestMs, calls }] of rows) {
    printTarget(refused === 0, `${dialect}: ${refused} holders refused (none)`)
    printTarget(
      slowestMs < 4 * TRIP_MS,
      `${dialect}: the slowest waited ${number(slowestMs / TRIP_MS, 1)} round trips (under 4)`,
    )
    printTarget(
      calls * 50 <= HOLDERS,
      `${dialect}: one call for ${number(HOLDERS / calls)} holders (at least 50)`,
    )
  }
}
