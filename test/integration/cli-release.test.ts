import { decodeJwt } from 'jose'
import { beforeAll, describe, expect, test } from 'vitest'
import { startAnvil } from '../support/anvil.js'
import { cleanUpLater } from '../support/clean-up.js'
import { runCli, runJson } from '../support/cli.js'
import { installSafe } from '../support/contracts-safe.js'
import { cookieClient } from '../support/cookies.js'
import { createOutbox, linkEmail, signInByEmail } from '../support/email.js'
import { expectOnlyOwnerSignsIn } from '../support/refusals.js'
import { databases, newDatabase, startServer, type TestServer } from '../support/server.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

const [onBase, onOptimism] = [{ chainId: 8453 }, { chainId: 10 }]
const userOf = ({ token }) => decodeJwt(token).userId
let chains: { url: string; planSafe: Awaited<ReturnType<typeof installSafe>> }[]

beforeAll(async () => {
  chains = await Promise.all(
    [onBase, onOptimism].map(async ({ chainId }) => {
      const anvil = await startAnvil(chainId)
      cleanUpLater(anvil.stop)
      return { url: anvil.url, planSafe: await installSafe(anvil) }
    }),
  )
})

/** A Safe that changed hands on Base. On Optimism, its first owner can still deploy it and sign. */
async function contestedSafe() {
  const [first, next] = [newWallet(), newWallet()]
  const [real, copy] = await Promise.all(chains.map(({ planSafe }) => planSafe([first])))
  await real.deploy()
  await real.replaceFirstOwner(next)
  const { address } = real
  const signer = (sign, key) => ({ address, signMessage: ({ message }) => sign(message, [key]) })
  return {
    address,
    owner: signer(real.sign, next),
    formerOwner: signer(real.sign, first),
    claimant: signer(copy.signUndeployed, first),
  }
}

describe.each(databases)('users release on %s', (kind) => {
  const outbox = createOutbox()
  let env: Record<string, string>
  let server: TestServer
  const release = (...args: string[]) => runJson(['users', 'release', ...args], { env })
  const isValid = async ({ token }) => (await server.validate(token)).valid

  beforeAll(async () => {
    env = newDatabase(kind)
    const rpcs = { WEB3_RPC_8453: chains[0].url, WEB3_RPC_10: chains[1].url, WEB3_RPC_TIMEOUT_MS: '30000' }
    server = await startServer({ settings: { ...env, ...rpcs, SESSION_COOKIE: 'on' }, mailer: outbox })
  })

  test("an account's only method goes only with the account, and the owner then gets in", async () => {
    const { address, owner, formerOwner, claimant } = await contestedSafe()
    const claim = await signIn(server, claimant, onOptimism)
    expect((await signIn(server, owner, onBase)).errorCode).toBe('WALLET_CHAIN_MISMATCH')

    expect(await release(address)).toMatchObject({
      status: 1,
      error: { code: 'CONFLICT', message: expect.stringContaining('--delete-account') },
    })
    expect(await isValid(claim)).toBe(true)

    expect((await release(address, '--delete-account')).data).toEqual({
      id: userOf(claim),
      address: address.toLowerCase(),
      accountDeleted: true,
      sessionsEnded: 1,
    })
    expect((await runJson(['users', 'show', String(userOf(claim))], { env })).error.code).toBe('NOT_FOUND')
    expect(userOf(await expectOnlyOwnerSignsIn(server, owner, formerOwner, onBase))).not.toBe(userOf(claim))
    expect(await isValid(claim)).toBe(false)
    expect((await signIn(server, claimant, onOptimism)).errorCode).toBe('WALLET_CHAIN_MISMATCH')
  })

  test('an account with other methods stays, without the tokens that name the wallet', async () => {
    const { address, claimant } = await contestedSafe()
    const [key, email, browser] = [newWallet(), 'ada@example.com', cookieClient(server.url)]
    const claim = await signIn(server, claimant, onOptimism)
    await linkEmail(server, outbox, claim.token, email)
    await linkWallet(server, claim.token, key)
    const [byEmail, byKey] = [await signInByEmail(server, outbox, email), await signIn(server, key)]
    await signInByEmail(browser, outbox, email)
    const inCookie = { token: browser.token() }

    const { stdout } = await runCli(['users', 'release', address, '--delete-account'], { env })
    expect(stdout).toBe(
      `Released ${address.toLowerCase()} from user ${userOf(claim)} and ended 2 sessions.\n`,
    )
    expect(await Promise.all([claim, byEmail, inCookie, byKey].map(isValid))).toEqual([
      false,
      false,
      false,
      true,
    ])
    expect(await server.sessions(byKey.token)).toHaveLength(2)
    expect(await browser.refresh()).toMatchObject({ success: true, web3Wallet: key.address.toLowerCase() })

    await linkWallet(server, byKey.token, claimant, onOptimism)
    expect(await Promise.all([claim, byEmail, inCookie].map(isValid))).toEqual([false, false, false])
  })

  test("a key's address, an unknown one and a user id are refused", async () => {
    const key = newWallet()
    const session = await signIn(server, key)
    expect(await release(key.address, '--delete-account')).toMatchObject({
      status: 1,
      error: { code: 'CONFLICT' },
    })
    expect(await release(newWallet().address)).toMatchObject({ status: 1, error: { code: 'NOT_FOUND' } })
    expect(await release(String(userOf(session)))).toMatchObject({ status: 2, error: { code: 'USAGE' } })
    expect(await isValid(session)).toBe(true)
  })
})
