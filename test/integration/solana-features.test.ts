import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeJwt } from 'jose'
import { describe, expect, test } from 'vitest'
import { ADMIN_KEY, adminAt } from '../support/admin.js'
import { runCli, runJson } from '../support/cli.js'
import { cookieClient } from '../support/cookies.js'
import { accountRows, importCsv } from '../support/import.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { startServer, tempDirectory } from '../support/server.js'
import {
  linkSolanaWallet,
  newSolanaWallet,
  requestSolanaMessage,
  signedSolanaMessage,
  signInWithSolana,
  submitSolana,
  submitSolanaLink,
  submitSolanaMerge,
  WITH_SOLANA,
} from '../support/solana.js'
import { newWallet, requestMessage, signIn } from '../support/wallet.js'
import { startReceiver } from '../support/webhooks.js'

const CONFIG = '{ authConfig { solana chains } }'
const at = { domain: DOMAIN }

describe('the setting', () => {
  test("while it is off, the mutations say so and solana_wallet is the app's to use", async () => {
    const settings = { ...newDeployment('sqlite'), JWT_CLAIMS: '{"solana_wallet":"from the app"}' }
    const off = await startServer({ settings })
    const on = await startServer({ settings: { ...settings, ...WITH_SOLANA } })
    const [ethereum, solana] = [newWallet(), newSolanaWallet()]
    expect((await off.call(CONFIG)).solana).toBe(false)
    expect((await requestSolanaMessage(off, solana.address, at)).errorCode).toBe('METHOD_NOT_CONFIGURED')
    const signed = await signedSolanaMessage(on, solana, at)
    expect((await submitSolana(off, signed)).errorCode).toBe('METHOD_NOT_CONFIGURED')

    const { token } = await signIn(off, ethereum, at)
    expect(decodeJwt(token).solana_wallet).toBe('from the app')
    for (const server of [off, on]) expect((await server.validate(token)).valid).toBe(true)
    expect(decodeJwt((await on.refresh(token)).token)).not.toHaveProperty('solana_wallet')
  })

  test('may name Solana alone, and no cluster of it', async () => {
    const server = await startServer({ settings: { WEB3_SUPPORTED_CHAINS: 'Solana' } })
    expect(await server.call(CONFIG)).toEqual({ solana: true, chains: [] })
    expect((await signInWithSolana(server)).success).toBe(true)
    expect(await requestMessage(server, newWallet().address)).toMatchObject({
      errorCode: 'CHAIN_NOT_SUPPORTED',
      error: expect.stringContaining('Use a Solana wallet'),
    })
    const withCluster = startServer({ settings: { WEB3_SUPPORTED_CHAINS: '1,solana:devnet' } })
    await expect(withCluster).rejects.toThrow('serves every cluster')
  })
})

test('the hooks are told of a Solana wallet, and may refuse it', async () => {
  const [first, second, refused] = [newSolanaWallet(), newSolanaWallet(), newSolanaWallet()]
  const asked = []
  const server = await startServer({
    settings: WITH_SOLANA,
    hooks: {
      authorize(input) {
        asked.push(input)
        return { allow: input.identifier !== refused.address }
      },
      claims: ({ solanaWallet, web3Wallet }) => ({ seen: { solanaWallet, web3Wallet } }),
    },
  })
  await server.refresh((await signInWithSolana(server)).token)
  const key = { type: 'SOLANA_WALLET', signedBy: 'key', chainId: undefined }
  expect(asked).toMatchObject([
    { ...key, action: 'signIn' },
    { ...key, action: 'refresh' },
  ])
  expect((await signInWithSolana(server, refused)).errorCode).toBe('SIGN_IN_REFUSED')

  const { token, web3Wallet } = await signIn(server)
  expect((await linkSolanaWallet(server, token, refused)).errorCode).toBe('SIGN_IN_REFUSED')
  const linked = await linkSolanaWallet(server, token, first)
  expect(decodeJwt(linked.token).seen).toEqual({ web3Wallet, solanaWallet: first.address })
  await linkSolanaWallet(server, token, second)
  const unlinked = await server.unlink(token, (await server.me(token)).authMethods[1].id)
  expect(decodeJwt(unlinked.token).seen).toEqual({ web3Wallet, solanaWallet: second.address })
})

test('a Solana wallet merges, and the webhook hears its address as it is spelt', async () => {
  const receiver = await startReceiver()
  const server = await startServer({
    settings: { ...WITH_SOLANA, ...receiver.settings, ACCOUNT_MERGE: 'on' },
  })
  const wallet = newSolanaWallet()
  const method = { type: 'SOLANA_WALLET', identifier: wallet.address }
  const ending = await signInWithSolana(server, wallet)
  expect(await receiver.received(1)).toMatchObject([{ type: 'user.created', data: { method } }])

  const { token } = await signIn(server)
  const signed = await signedSolanaMessage(server, wallet, { token, purpose: 'LINK' })
  const refused = await submitSolanaLink(server, signed, { token })
  expect(refused).toMatchObject({ errorCode: 'IDENTITY_IN_USE', mergeOffer: method })
  expect((await submitSolanaMerge(server, signed, { token })).solanaWallet).toBe(wallet.address)
  expect((await server.validate(ending.token)).valid).toBe(false)
  const events = await receiver.received(4)
  expect(events.find(({ type }) => type === 'method.linked').data).toMatchObject({ method })
})

test('each operation has the budget of its Ethereum twin', async () => {
  const server = await startServer({ settings: { ...WITH_SOLANA, RATE_LIMIT: 'on' }, clock: () => 1.8e12 })
  const { address } = newSolanaWallet()
  for (const call of [
    () => requestSolanaMessage(server, address),
    () => submitSolana(server, { message: '', signature: '' }),
  ]) {
    const answers = await Promise.all(Array.from({ length: 61 }, call))
    expect(answers.filter(({ errorCode }) => errorCode === 'RATE_LIMITED')).toHaveLength(1)
  }
})

test('a list counts a Solana wallet on any chain, by its exact spelling, and the gate names it', async () => {
  const [listed, member, miscased] = [newSolanaWallet(), newSolanaWallet(), newSolanaWallet()]
  const directory = tempDirectory()
  const row = `${newWallet().address},${listed.address},ada@example.com`
  writeFileSync(join(directory, 'team.csv'), `eth wallet,sol wallet,email\n${row}\n`)
  // Far from the start, so that it is still 32 bytes.
  const respelt = miscased.address.replace(/[a-hjkmnp-z](?=[^a-hjkmnp-z]*$)/, (letter) =>
    letter.toUpperCase(),
  )
  const server = await startServer({
    directory,
    settings: { ...WITH_SOLANA, SESSION_COOKIE: 'on', REQUIRED_ROLE: 'team' },
    roles: { team: [{ list: 'team.csv' }, { members: [member.address, respelt], chain: 1 }] },
  })
  expect(decodeJwt((await signInWithSolana(server, member)).token).roles).toEqual(['team'])
  expect((await signInWithSolana(server, miscased)).errorCode).toBe('SIGN_IN_REFUSED')

  const browser = cookieClient(server.url)
  await signInWithSolana(browser, listed)
  const { cookieSession } = await browser.call('{ validateToken { cookieSession { solanaWallet chain } } }')
  expect(cookieSession).toEqual({ solanaWallet: listed.address, chain: null })
  const { headers } = await fetch(`${server.url}/auth/check/team`, { headers: { cookie: browser.cookie() } })
  expect([headers.get('x-auth-wallet'), headers.get('x-auth-solana-wallet')]).toEqual(['', listed.address])
})

describe('operators', () => {
  test('import Solana wallets from CSV and Privy, once Solana is on', async () => {
    const [fromCsv, fromPrivy] = [newSolanaWallet(), newSolanaWallet()]
    const env = { ...newDeployment('sqlite'), ...WITH_SOLANA }
    const csv = ['id,wallet,chain,email', `a,${fromCsv.address},solana,${fromCsv.address}@app.example`]
    const { data: whileOff } = await importCsv(newDeployment('sqlite'), csv, '--dry-run')
    expect(whileOff.leftOut).toEqual({ 'solana wallet': 1, 'made-up email': 1 })
    expect(whileOff.warnings).toContainEqual(expect.stringContaining('WEB3_SUPPORTED_CHAINS has solana'))

    const { data } = await importCsv(env, csv, '--chain', '1')
    expect(data).toMatchObject({
      users: 1,
      methods: 1,
      walletsWithoutChain: 0,
      leftOut: { 'made-up email': 1 },
    })
    const linked_accounts = [{ type: 'wallet', chain_type: 'solana', address: fromPrivy.address }]
    const input = JSON.stringify({ data: [{ id: 'b', linked_accounts }] })
    expect((await runJson(['users', 'import', '--from', 'privy'], { env, input })).data.users).toBe(1)
    expect((await accountRows(env)).chains).toEqual([])

    const server = await startServer({ settings: env })
    for (const [external_id, wallet] of Object.entries({ a: fromCsv, b: fromPrivy })) {
      const { token } = await signInWithSolana(server, wallet, at)
      expect(decodeJwt(token)).toMatchObject({ external_id, solana_wallet: wallet.address })
    }
  })

  test('are stopped from importing an address that has lost its letter case', async () => {
    const folded = '7ecdhsygxxyscszyep35khn8vvw3svaumktzxwcfmtv1'
    const { stderr } = await runCli(['users', 'import', '--from', 'csv'], {
      env: { ...newDeployment('sqlite'), ...WITH_SOLANA },
      input: `wallet\n${folded}\n`,
    })
    expect(stderr).toContain(`"${folded}" has lost its letter case`)
  })

  test('find a user by a Solana address, and move them with their session', async () => {
    const wallet = newSolanaWallet()
    const [env, moved] = [newDeployment('sqlite'), newDeployment('postgres')]
    const server = await startServer({ settings: { ...env, ...WITH_SOLANA, ADMIN_API_KEY: ADMIN_KEY } })
    const { token } = await signInWithSolana(server, wallet, at)
    const id = decodeJwt(token).userId
    const search = async (text: string) =>
      (await adminAt(server.url).call(`{ users(search: "${text}", orPrefix: true) { users { id } } }`)).users
    expect(await search(wallet.address)).toEqual([{ id }])
    expect(await search(wallet.address.slice(0, 12))).toEqual([{ id }])
    expect(await search(wallet.address.toLowerCase())).toEqual([])
    const { data } = await runJson(['users', 'show', wallet.address], { env })
    expect(data).toMatchObject({ id, methods: [{ type: 'SOLANA_WALLET', identifier: wallet.address }] })

    const { stdout: input } = await runCli(['users', 'export'], { env })
    expect((await runCli(['users', 'import'], { env: moved, input })).status).toBe(0)
    const next = await startServer({ settings: { ...moved, ...WITH_SOLANA } })
    expect((await next.validate(token)).userId).toBe(id)
    expect(decodeJwt((await signInWithSolana(next, wallet, at)).token).userId).toBe(id)
  })
})
