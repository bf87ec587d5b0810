import { cpSync, existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { apiAt } from '../../support/api.js'
import { cleanUpLater } from '../../support/clean-up.js'
import { tempDirectory } from '../../support/server.js'
import { waitFor } from '../../support/wait.js'
import { newWallet, signIn } from '../../support/wallet.js'
import { launch, root, run } from './shell.js'

/** What a fresh clone would hold of `folder` if the work in progress were committed. */
export async function freshCopy(folder = '.') {
  const [source, target] = [join(root, folder), tempDirectory()]
  const listed = await run(source, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(source, name))))
    cpSync(join(source, file), join(target, file))
  return target
}

/** Starts a server and waits until `url` answers. It stops with the test file at the latest. */
export async function serve(cwd: string, command: string[], url: string, env?: object) {
  const server = launch(cwd, command, env)
  cleanUpLater(server.stop)
  await waitFor(() => server.hasEnded() || fetch(url, { method: 'HEAD' }), 600_000)
  if (server.hasEnded()) throw new Error(`${command.join(' ')} ended:\n${server.output()}`)
  return server
}

/** Returns the wallet's session. */
export async function expectSignInAndPage(url: string) {
  const html = await (await fetch(url)).text()
  const script = await fetch(new URL(/<script [^>]*src="([^"]+)"/.exec(html)[1], `${url}/`))
  expect(script.headers.get('content-type')).toContain('text/javascript')
  expect((await script.text()).length).toBeGreaterThan(0)

  const wallet = newWallet()
  const session = await signIn(apiAt(url), wallet)
  expect(await apiAt(url).validate(session.token)).toMatchObject({
    valid: true,
    web3Wallet: wallet.address.toLowerCase(),
  })
  return session
}

/** Type-checks `code` in the project at `cwd`, under both ways of resolving modules. */
export async function typeCheck(cwd: string, code: string, flags: string[]) {
  writeFileSync(join(cwd, 'consumer.mts'), code)
  const tsc = [process.execPath, join(root, 'node_modules/typescript/bin/tsc'), 'consumer.mts']
  for (const module of ['NodeNext', 'Preserve'])
    await run(cwd, [...tsc, '--noEmit', '--strict', '--target', 'ES2022', '--module', module, ...flags])
}

export const evaluate = (cwd: string, code: string) =>
  run(cwd, [process.execPath, '--input-type=module', '--eval', code])
