import { hash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { type Address, getAddress, namehash } from 'viem'
import { UNIVERSAL_RESOLVER } from '../../src/server/platform/chains/ens-lookup.js'
import type { Anvil } from './anvil.js'
import { newWallet } from './wallet.js'

const require = createRequire(import.meta.url)

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/solc', import.meta.url))

function compile(content: string) {
  const input = {
    language: 'Solidity',
    sources: { source: { content } },
    settings: {
      evmVersion: 'cancun',
      outputSelection: { source: { '*': ['abi', 'evm.bytecode.object', 'evm.deployedBytecode.object'] } },
    },
  }
  const fromPackage = (path: string) => ({ contents: readFileSync(require.resolve(path), 'utf8') })
  const { contracts, errors = [] } = JSON.parse(
    require('solc').compile(JSON.stringify(input), { import: fromPackage }),
  )
  const failure = errors.find((error: { severity: string }) => error.severity === 'error')
  if (failure) throw new Error(failure.formattedMessage)
  return contracts.source
}

/** solc takes seconds, so its output is kept until the source, this file or a package changes. */
function contractsIn(file: string) {
  const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8')
  const inputs = [file, 'contracts.ts', '../../package-lock.json'].map(read)
  const kept = join(CACHE, `${hash('sha256', inputs.join())}.json`)
  if (!existsSync(kept)) {
    // Another test's process must never read half of it.
    const draft = `${kept}.${process.pid}`
    mkdirSync(CACHE, { recursive: true })
    writeFileSync(draft, JSON.stringify(compile(read(file))))
    renameSync(draft, kept)
  }
  return JSON.parse(readFileSync(kept, 'utf8'))
}

const compiled: Record<string, ReturnType<typeof contractsIn>> = {}

/** Deploys one of the contracts in contracts.sol or, named as `tokens.sol:Coin`, in another file, or with `at`, puts its code at that address. */
export async function deployContract({ client, mined }: Anvil, name: string, at?: Address) {
  const [contract = '', file = 'contracts.sol'] = name.split(':').reverse()
  compiled[file] ??= contractsIn(file)
  const { abi, evm } = compiled[file][contract]
  if (at) await client.setCode({ address: at, bytecode: `0x${evm.deployedBytecode.object}` })
  const address = getAddress(
    at ??
      (await mined(client.deployContract({ abi, bytecode: `0x${evm.bytecode.object}` }))).contractAddress ??
      '',
  )
  const write = (functionName: string, ...args: unknown[]) =>
    mined(client.writeContract({ address, abi, functionName, args }))
  return { address, abi, write }
}

/** Puts the real Multicall3, whose bytecode viem carries but does not export, at its usual address. */
export async function installMulticall3(
  { client }: Anvil,
  address: Address = '0xcA11bde05977b3631167028862bE2a173976CA11',
) {
  const { multicall3Bytecode } = require(join(dirname(require.resolve('viem')), 'constants/contracts.js'))
  const { data: bytecode } = await client.call({ data: multicall3Bytecode })
  await client.setCode({ address, bytecode: bytecode ?? '0x' })
}

/** Puts a stand-in where ENS's Universal Resolver lives on mainnet. */
export async function installEns(anvil: Anvil) {
  const { write } = await deployContract(anvil, 'EnsStandIn', UNIVERSAL_RESOLVER)
  return {
    /** Makes `name` the primary name of `address`, and points the name at `resolvesTo`. */
    async setName(address: Address, name: string, resolvesTo: Address = address) {
      await write('setName', address, name)
      await write('setAddress', namehash(name), resolvesTo)
    },
  }
}

/** Gives a function that delegates a key's address (EIP-7702), and returns another signer whom the delegate accepts. */
export async function installDelegate(anvil: Anvil) {
  const { client, mined, chainId } = anvil
  const { address, abi } = await deployContract(anvil, 'Delegate')
  return async (key: ReturnType<typeof newWallet>) => {
    const other = newWallet()
    const authorizationList = [await key.signAuthorization({ address, chainId, nonce: 0 })]
    const call = { address: key.address, abi, functionName: 'setSessionKey', args: [other.address] }
    await mined(client.writeContract({ ...call, authorizationList, gas: 500_000n }))
    return { address: key.address, signMessage: other.signMessage }
  }
}
