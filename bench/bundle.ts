import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { type Bundle, bundleOf } from '../test/support/bundle.js'
import { number, printTarget } from './report.js'

const HOOKS = 'useAuthAccount, useAuthContext, useEmailCode, useLogout, useWalletSignIn'
const built = (path: string): string => fileURLToPath(new URL(`../dist/${path}`, import.meta.url))
const kilobytes = (bytes: number): string => `${number(bytes / 1000, 1)} KB`

const describe = ({ atStart, whole }: Bundle): string =>
  `${kilobytes(atStart)} (${kilobytes(whole)} with Solana)`

export async function bundle(): Promise<void> {
  const core = await bundleOf(built('client/index.js'), '{ createBrowserAuth }')
  const hooks = await bundleOf(built('wagmi/index.js'), `{ AuthProvider, ${HOOKS} }`)
  const guarded = await bundleOf(built('wagmi/index.js'), `{ AuthProvider, RequireAuth, ${HOOKS} }`)
  const everything = await bundleOf(built('react/index.js'), '*')
  const styles = gzipSync(readFileSync(built('react/styles.css'))).length
  printTarget(core.atStart < 22_000, `createBrowserAuth adds ${describe(core)} gzipped (under 22)`)
  printTarget(
    hooks.atStart < 24_000,
    `AuthProvider with its hooks adds ${describe(hooks)} gzipped (under 24). With RequireAuth it is ${describe(guarded)}, all of siwegate/react is ${describe(everything)}, and its optional stylesheet ${kilobytes(styles)}`,
  )
}
