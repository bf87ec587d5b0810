import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { createTestClient, defineChain, http, publicActions, walletActions } from 'viem'
import { waitFor } from './wait.js'

/** The first of anvil's funded, unlocked accounts. */
const DEPLOYER = '0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266'

/** The binary itself: killing the package's Node wrapper would leave it running. */
function anvilPath() {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch
  const file = process.platform === 'win32' ? 'anvil.exe' : 'anvil'
  return createRequire(import.meta.url).resolve(`@foundry-rs/anvil-${process.platform}-${arch}/bin/${file}`)
}

/** An empty EVM chain on a free loopback port. `client` reads, sends as a funded account, and cheats. */
export async function startAnvil(chainId: number, flags: string[] = []) {
  const args = ['--host', '127.0.0.1', '--port', '0', '--chain-id', String(chainId), '--accounts', '1']
  const child = spawn(anvilPath(), [...args, ...flags], { stdio: ['ignore', 'pipe', 'inherit'] })
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)

  const url = await new Promise<string>((resolve, reject) => {
    let output = ''
    child.stdout.on('data', function findAddress(chunk) {
      output += chunk
      const address = /Listening on (127\.0\.0\.1:\d+)\s/.exec(output)?.[1]
      if (!address) return
      child.stdout.off('data', findAddress).resume()
      resolve(`http://${address}`)
    })
    child.once('error', reject)
    child.once('exit', (code) => reject(new Error(`anvil exited with ${code}: ${output}`)))
  })

  const chain = defineChain({
    id: chainId,
    name: `Anvil ${chainId}`,
    nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
    rpcUrls: { default: { http: [url] } },
  })
  const client = createTestClient({
    mode: 'anvil',
    chain,
    account: DEPLOYER,
    transport: http(url, { timeout: 60_000 }),
    pollingInterval: 20,
  })
    .extend(publicActions)
    .extend(walletActions)

  return {
    chainId,
    url,
    client,

    /** Waits for a transaction, and throws if it reverted. */
    async mined(sent: Promise<`0x${string}`>) {
      const hash = await sent
      // On a busy machine viem's own wait can miss the receipt. It then waits for another block, and anvil makes none.
      const receipt = await waitFor(() => client.getTransactionReceipt({ hash }))
      if (receipt.status !== 'success') throw new Error(`Transaction ${receipt.transactionHash} reverted`)
      return receipt
    },

    async stop() {
      process.off('exit', kill)
      if (kill()) await once(child, 'exit')
    },
  }
}

export type Anvil = Awaited<ReturnType<typeof startAnvil>>
