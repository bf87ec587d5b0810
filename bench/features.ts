import assert from 'node:assert/strict'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { startAnvil } from '../test/support/anvil.js'
import { deployContract } from '../test/support/contracts.js'
import type { Contender, Credential } from './contender.js'
import { type Measurement, measureChecks, measureSignIns } from './load.js'
import { median, number, printRates, printTarget, progress } from './report.js'
import { CHECKED_SESSIONS } from './rounds.js'
import { seed } from './seed.js'
import { startSiwegate } from './siwegate.js'
import { newWallet, type Wallet } from './wallet.js'
import type { Workspace } from './workspace.js'

const CHAIN_ID = 8453
/** More than elsewhere: twins differ by less than the machine's speed drifts from one round to the next. */
const ROUNDS = 7
const STORED_USERS = 10_000
const COOKIES = { SESSION_COOKIE: 'on' }
/** One more for each round to log out. */
const WALLETS = CHECKED_SESSIONS + ROUNDS + 1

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
      await receiver.untilQuiet()
      return measurement
    },
  })
  // Events that were put off cost the rate nothing.
  const late = (100 * sentLater) / hooked.users()
  printTarget(late < 5, `${number(late)}% of the events arrived after their round (under 5%)`)
  assert.equal(receiver.received(), hooked.users())
  receiver.stop()
}

async function compare(plain: Twin, featured: Twin): Promise<void> {
  const [without, withIt]: [Measurement[], Measurement[]] = [[], []]
  for (let round = 0; round <= ROUNDS; round++) {
    progress(`${featured.contender.name}: ${round === 0 ? 'warm-up' : `round ${round}`}`)
    const measured = [await plain.measure(), await featured.measure()] as const
    if (round === 0) continue
    without.push(measured[0])
    withIt.push(measured[1])
  }
  await Promise.all([plain.contender.stop(), featured.contender.stop()])
  printRates([
    [plain.contender.name, without],
    [featured.contender.name, withIt],
  ])
  const share = median(withIt).perSecond / median(without).perSecond
  printTarget(share >= 0.8, `${featured.contender.name}: ${number(share * 100)}% of its twin (at least 80%)`)
}

async function checking(contender: Contender, wallets: Wallet[]): Promise<Twin> {
  const sessions: Credential[] = []
  for (const { address, sign } of wallets) {
    const message = await contender.challenge(address)
    sessions.push(await contender.verify(address, message, sign(message)))
  }
  const victims = sessions.splice(CHECKED_SESSIONS)
  return { contender, measure: () => measureChecks(contender, sessions, victims.pop() as Credential) }
}

function signingIn(contender: Contender): Twin & { users(): number } {
  let users = 0
  return {
    contender,
    users: () => users,
    async measure() {
      const { measurement, credentials } = await measureSignIns(contender)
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
  untilQuiet(): Promise<void>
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
    async untilQuiet() {
      for (let before = -1; ids.size > before; await sleep(2000)) before = ids.size
    },
    stop: () => void server.close(),
  }
}
