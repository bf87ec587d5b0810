import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createServer } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { startServer, tempDirectory } from '../support/server.js'
import { signIn } from '../support/wallet.js'

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url))

/** Gives the status with which Vite's dev server answers for a file in `root`. */
async function startVite(root: string) {
  const vite = await createServer({
    root,
    logLevel: 'silent',
    server: { host: '127.0.0.1', port: 0, watch: null },
  })
  onTestFinished(() => vite.close())
  await vite.listen()
  return async (path: string) =>
    (await fetch(`http://127.0.0.1:${vite.httpServer.address().port}/${path}`)).status
}

test('with no configuration Vite does not serve the key, also one from an earlier release, which still opens the data', async () => {
  const first = await startServer()
  const { token } = await signIn(first)
  await first.stop()
  const [earlier, current] = ['', '.pem'].map((end) => `.siwegate/encryption-key${end}`)
  const { directory, port } = first
  renameSync(join(directory, current), join(directory, earlier))
  expect(await (await startVite(directory))(earlier)).toBe(200)

  expect((await (await startServer({ directory, port })).validate(token)).valid).toBe(true)
  const statusOf = await startVite(directory)
  expect([await statusOf(earlier), await statusOf(current), await statusOf(`${current}?raw`)]).toEqual([
    404, 403, 403,
  ])
})

test.each(['typescript', 'vite', 'vue', 'wagmi'])(
  "the example %s denies the database and Apple's key",
  async (name) => {
    const directory = tempDirectory()
    await startServer({ directory })
    // Its plugins are installed only with the example, and have no say in this.
    const config = readFileSync(inProject(`examples/${name}/vite.config.ts`), 'utf8')
    writeFileSync(
      join(directory, 'vite.config.mjs'),
      config
        .replace(/^import .*/gm, '')
        .replace(/plugins: \[.*?\],/, '')
        .replace('defineConfig', ''),
    )
    for (const file of ['AuthKey_1.p8', '.env.local', 'public.txt'])
      writeFileSync(join(directory, file), 'text')
    const statusOf = await startVite(directory)
    const secrets = readdirSync(join(directory, '.siwegate')).map((file) => `.siwegate/${file}`)
    expect(secrets).toContain('.siwegate/siwegate.db')
    for (const file of [...secrets, 'AuthKey_1.p8', '.env.local'])
      expect(await statusOf(file), file).toBe(403)
    expect(await statusOf('public.txt')).toBe(200)
  },
)
