import { decodeJwt } from 'jose'
import { keccak256, toHex } from 'viem'
import { expect, test } from 'vitest'
import { deployContract } from '../support/contracts.js'
import { dropConnection } from '../support/contracts-rpc-proxy.js'
import { installSafe } from '../support/contracts-safe.js'
import { movableClock, startServer } from '../support/server.js'
import { askGate, standingOf, startTokenChain } from '../support/tokens.js'
import { linkWallet, newWallet, signIn } from '../support/wallet.js'

const base = await startTokenChain(8453)
const planSafe = await installSafe(base.anvil)
const guild = await deployContract(base.anvil, 'calls.sol:Guild')
const vote = await deployContract(base.anvil, 'calls.sol:Vote')
const MINTER = keccak256(toHex('MINTER_ROLE'))

const callTo = ({ address }, signature, more = {}) => ({
  call: address,
  chain: 'base',
  function: signature,
  ...more,
})
const minter = callTo(guild, 'hasRole(bytes32,address) returns (bool)', { args: [MINTER, '$wallet'] })
const voter = callTo(vote, 'function getVotes(address account) external view returns (uint256)', {
  min: '100',
})

async function start(roles, settings = {}) {
  base.rpc.reset()
  const clock = movableClock()
  const all = { ...base.settings, WEB3_RPC_TIMEOUT_MS: '30000', ...settings }
  return { ...(await startServer({ roles, clock, settings: all })), clock }
}

const rolesIn = ({ token }) => decodeJwt(token).roles

test("a Safe's owners have the role, until one is replaced", async () => {
  const [owner, next] = [newWallet(), newWallet()]
  const safe = await planSafe([owner])
  await safe.deploy()
  const server = await start({ signer: [callTo(safe, 'isOwner(address) returns (bool)')] })
  const [first, second] = [await signIn(server, owner), await signIn(server, next)]
  expect([rolesIn(first), rolesIn(second)]).toEqual([['signer'], []])

  await safe.replaceFirstOwner(next)
  expect(rolesIn(await server.refresh(first.token))).toEqual([])
  expect(rolesIn(await server.refresh(second.token))).toEqual(['signer'])
})

test('a bool passes for any wallet and numbers are summed, in the call that reads tokens', async () => {
  const [first, second] = [newWallet(), newWallet()]
  await guild.write('grantRole', MINTER, second.address)
  await vote.write('give', first.address, 99)
  // Its gas is estimated in the latest block, where the last checkpoint would only be overwritten.
  await base.anvil.client.mine({ blocks: 1 })
  await vote.write('give', second.address, 1)
  await base.giveItems(first, 7n, 1n)
  const server = await start({
    admin: [{ ...minter, args: [toHex(0, { size: 32 }), '$wallet'] }],
    any: [{ ...voter, min: undefined }],
    holder: [base.pass],
    item: [
      callTo({ address: base.item.erc1155 }, 'balanceOf(address,uint) returns (uint)', {
        args: ['$wallet', 7],
      }),
    ],
    minter: [minter],
    voter: [voter],
  })
  const session = await signIn(server, first)
  expect([rolesIn(session), base.calls()]).toEqual([['any', 'item'], 1])
  expect(rolesIn(await linkWallet(server, session.token, second))).toEqual(['any', 'item', 'minter', 'voter'])
})

test('a call that reverts, is true for a stranger or gives another type is neither a yes nor a no', async () => {
  const wallet = newWallet()
  const yesMan = await deployContract(base.anvil, 'tokens.sol:YesMan')
  await vote.write('give', wallet.address, 2)
  const roles = {
    empty: [callTo(newWallet(), 'isOwner(address) returns (bool)')],
    everyone: [callTo(yesMan, 'isOwner(address) returns (bool)')],
    gift: [callTo(yesMan, 'staked(address) returns (uint256)')],
    missing: [callTo(guild, 'isOwner(address) returns (bool)')],
    mistyped: [callTo(vote, 'getVotes(address) returns (bool)')],
    writes: [callTo(vote, 'approve(address,uint256) returns (bool)', { args: ['$wallet', 1] })],
  }
  const server = await start({ ...roles, works: [{ ...voter, min: 2 }] })
  const { token } = await signIn(server, wallet)
  expect(await standingOf(server, token)).toEqual({ roles: ['works'], unknownRoles: Object.keys(roles) })
  expect(server.logs.filter(({ event }) => event === 'rpc_failed')).toEqual([])
})

test('a signed number counts above zero, and below it as zero', async () => {
  const [lender, debtor, ledger] = [
    newWallet(),
    newWallet(),
    await deployContract(base.anvil, 'calls.sol:Ledger'),
  ]
  await ledger.write('add', lender.address, 6)
  await ledger.write('add', debtor.address, -100)
  const net = callTo(ledger, 'net(address) returns (int96)')
  const server = await start({
    any: [net],
    five: [{ ...net, function: 'net(address) returns (int256)', min: 5 }],
    six: [{ ...net, min: 6 }],
  })
  const { token } = await signIn(server, debtor)
  expect(await standingOf(server, token)).toEqual({ roles: [], unknownRoles: [] })
  expect(rolesIn(await linkWallet(server, token, lender))).toEqual(['any', 'five'])
})

test('a yes outlasts an outage, but not a revert', async () => {
  const [wallet, odd] = [newWallet(), await deployContract(base.anvil, 'tokens.sol:Odd')]
  await odd.write('set', wallet.address, 1, 0, 0)
  const server = await start({ member: [callTo(odd, 'balanceOf(address) returns (uint256)')] })
  const { token } = await signIn(server, wallet)
  await odd.write('set', wallet.address, 1, 0, 1)
  base.rpc.fault = dropConnection
  expect(rolesIn(await server.refresh(token))).toEqual(['member'])

  base.rpc.reset()
  server.clock.advance(1)
  expect(decodeJwt((await server.refresh(token)).token)).toMatchObject({
    roles: [],
    unknown_roles: ['member'],
  })
})

test('checkRole and the 403 page say what the call takes', async () => {
  const server = await start({ council: [minter, voter, { ...voter, name: '100 <b>votes</b>' }] })
  const { token } = await signIn(server)
  const query = '{ checkRole(role: "council") { granted needs { kind name contract chain function min } } }'
  const call = { kind: 'CALL', name: null, chain: 'eip155:8453' }
  expect(await server.call(query, {}, { token })).toMatchObject({
    granted: false,
    needs: [
      [{ ...call, contract: guild.address, function: 'hasRole', min: null }],
      [{ ...call, contract: vote.address, function: 'getVotes', min: '100' }],
      [{ name: '100 <b>votes</b>' }],
    ],
  })
  const refusal = await askGate(server, 'gate/council', token)
  const page = await refusal.text()
  expect(refusal.status).toBe(403)
  expect(page).toContain(`Pass the check hasRole of the contract ${guild.address} on Base`)
  expect(page).toContain(`Reach 100 in the check getVotes of the contract ${vote.address} on Base`)
  expect(page).toMatch(/Have 100 &.+votes.+ on Base/)
})

test.each([
  [{ function: undefined }, 'needs a "function", such as'],
  [{ function: 'hasRole' }, 'needs a "function" such as "isOwner(address) returns (bool)", not "hasRole"'],
  [{ function: 'hasRole(bytes32,address)' }, 'ends in "returns (bool)" or "returns (uint256)"'],
  [{ function: 'hasRole(bytes32,address) returns (address)' }, 'ends in "returns (bool)"'],
  [{ function: 'hasRole(bytes32,address) returns (uint256[])' }, 'ends in "returns (bool)"'],
  [{ function: 'hasRole(bytes32,address) returns (uint256,bool)' }, 'name only that one'],
  [{ function: 'hasRole(bytes32[],address) returns (bool)' }, 'arrays and tuples are not supported'],
  [{ args: undefined }, 'a value for each parameter of hasRole (bytes32, address)'],
  [{ args: [MINTER, guild.address] }, 'needs "$wallet" in "args"'],
  [{ args: ['$wallet', '$wallet'] }, 'for a parameter of type bytes32'],
  [{ args: ['MINTER_ROLE', '$wallet'] }, 'has "MINTER_ROLE" in "args", which is no bytes32'],
  [{ args: [MINTER.slice(0, -1), '$wallet'] }, 'which is no bytes32'],
  [{ args: [MINTER.slice(0, -2), '$wallet'] }, 'which is no bytes32'],
  [{ function: 'f(uint8,address) returns (bool)', args: [256, '$wallet'] }, 'which is no uint8'],
  [{ function: 'f(uint256,address) returns (bool)', args: ['', '$wallet'] }, 'which is no uint256'],
  [{ function: 'f(uint256,address) returns (bool)', args: [2 ** 60, '$wallet'] }, 'write it out in quotes'],
  [{ function: 'f(bool,address) returns (bool)', args: ['false', '$wallet'] }, 'which is no bool'],
  [
    { function: 'f(address,address) returns (bool)', args: ['$walet', '$wallet'] },
    'has a bad address in "args"',
  ],
  [{ function: 'f(string,address) returns (bool)', args: ['x'.repeat(1000), '$wallet'] }, 'over 1024 bytes'],
  [{ min: 1 }, 'has a "min", but its function returns a bool'],
  [{ ...voter, args: undefined, min: '1.5' }, 'needs a "min" such as 3'],
  [{ arguments: [] }, 'has the field "arguments"'],
])('the start is refused at bad call %#', async (change, problem) => {
  await expect(start({ minter: [{ ...minter, ...change }] })).rejects.toThrow(problem)
})
