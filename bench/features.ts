import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { startAnvil } from '../test/support/anvil.js'
import { deployContract } from '../test/support/contracts.js'
import { waitFor } from '../test/support/wait.js'
import type { Contender, Credential } from './contender.js'
import { type Measurement, measureChecks, measureSignIns, percentile } from './load.js'
import { number, printRates, printTarget, progress } from './report.js'
import { CHECKED_SESSIONS } from './rounds.js'
import { seed } from './seed.js'
import { startSiwegate } from './siwegate.js'
import { newWallet, type Wallet } from './wallet.js'
import type { Workspace } from './workspace.js'

const CHAIN_ID = 8453
// Many short rounds, since twins differ by less than the machine's speed drifts in a few seconds.
const ROUNDS = 25
const WARM_UPS = 4
const ROUND_MS = 1500
const STORED_USERS = 10_000
const COOKIES = { SESSION_COOKIE: 'on' }
/** One more for each round to log out. */
const WALLETS = CHECKED_SESSIONS + WARM_UPS + ROUNDS

interface Twin {
  contender: Contender
  measure(): Promise<Measurement>
}

/** What each optional feature costs, beside the same work without it. */
export async function features(workspace: Workspace): Promise<void> {
  const { directory, newDatabase } = workspace
  async function start(name: string, settings: object, checkBy?: 'cookie' | 'gate'): Promise<Contender> {
    const database = newDatabase('PostgreSQL')
    // PostgreSQL reads a small table whole. That would slow both twins alike, and so flatter the share.
    await seed(directory, database, STORED_USERS)
    return startSiwegate(name, directory, { ...database, ...settings }, checkBy)
  }
  const wallets = Array.from({ length: WALLETS }, newWallet)

  await compare(
    await checking(await start('validateToken, Bearer', {}), wallets),
    await checking(await start('validateToken, cookies', COOKIES, 'cookie'), wallets),
  )

  const chain = await startChainOfHolders(directory, wallets)
  await compare(
    await checking(await start('/auth/check, no roles', COOKIES, 'gate'), wallets),
    await checking(await start('/auth/check, fresh roles', chain.settings, 'gate'), wallets),
  )
  await chain.stop()

  const receiver = await startReceiver()
  const hooked = signingIn(await start('First sign-ins, webhooks on', receiver.settings))
  let sentLater = 0
  await compare(signingIn(await start('First sign-ins', {})), {
    ...hooked,
    async measure() {
      const measurement = await hooked.measure()
      sentLater += hooked.users() - receiver.received()
      // So that its backlog takes nothing from its twin's round.
      await waitFor(() => receiver.received() === hooked.users())
      return measurement
    },
  })
  // Events that were put off cost the rate nothing.
  const late = (100 * sentLater) / hooked.users()
  printTarget(late < 5, `${number(late)}% of the events arrived after their round (under 5%)`)
  receiver.stop()
}

async function compare(plain: Twin, featured: Twin): Promise<void> {
  const [without, withIt]: [Measurement[], Measurement[]] = [[], []]
  for (let round = 1 - WARM_UPS; round <= ROUNDS; round++) {
    progress(`${featured.contender.name}: ${round < 1 ? 'warm-up' : `round ${round}`}`)
    const measured = [await plain.measure(), await featured.measure()] as const
    if (round < 1) continue
    without.push(measured[0])
    withIt.push(measured[1])
  }
  await Promise.all([plain.contender.stop(), featured.contender.stop()])
  printRates([
    [plain.contender.name, without],
    [featured.contender.name, withIt],
  ])
  const shares = withIt.map(
    ({ perSecond }, round) => (100 * perSecond) / (without[round] as Measurement).perSecond,
  )
  const [low, share, high] = [0.25, 0.5, 0.75].map((part) => percentile(shares, part)) as [
    number,
    number,
    number,
  ]
  printTarget(
    share >= 80,
    `${featured.contender.name}: ${number(share)}% of its twin, and ${number(low)} to ${number(high)}% in half of the rounds (at least 80%)`,
  )
}

async function checking(contender: Contender, wallets: Wallet[]): Promise<Twin> {
  const sessions: Credential[] = []
  for (const { address, sign } of wallets) {
    const message = await contender.challenge(address)
    sessions.push(await contender.verify(address, message, sign(message)))
  }
  const victims = sessions.splice(CHECKED_SESSIONS)
  return {
    contender,
    measure: () => measureChecks(contender, sessions, victims.pop() as Credential, ROUND_MS),
  }
}

function signingIn(contender: Contender): Twin & { users(): number } {
  let users = 0
  return {
    contender,
    users: () => users,
    async measure() {
      const { measurement, credentials } = await measureSignIns(contender, ROUND_MS)
      users += credentials.length
      return measurement
    },
  }
}

/** Each wallet holds an ERC-721 token, which gives it the role `holder`. */
async function startChainOfHolders(
  directory: string,
  wallets: Wallet[],
): Promise<{ settings: object; stop(): Promise<void> }> {
  progress('minting')
  const anvil = await startAnvil(CHAIN_ID)
  const pass = await deployContract(anvil, 'tokens.sol:Pass')
  for (const [id, { address }] of wallets.entries()) await pass.write('move', address, id)
  const file = join(directory, 'roles.json')
  writeFileSync(file, JSON.stringify({ holder: [{ erc721: pass.address, chain: CHAIN_ID }] }))
  return { settings: { ROLES_FILE: file, [`WEB3_RPC_${CHAIN_ID}`]: anvil.url }, stop: anvil.stop }
}

interface Receiver {
  settings: object
  received(): number
  stop(): void
}

async function startReceiver(): Promise<Receiver> {
  const ids = new Set<unknown>()
  const server = createServer((request, response) => {
    ids.add(request.headers['webhook-id'])
    request.resume().on('end', () => response.writeHead(204).end())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    settings: {
      WEBHOOK_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      WEBHOOK_SECRET: `whsec_${Buffer.alloc(32, 'benchmark').toString('base64')}`,
    },
    received: () => ids.size,
    stop: () => void server.close(),
  }
}
