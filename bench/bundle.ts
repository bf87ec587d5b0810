import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { type Bundle, bundleOf, VITE_LOADER } from '../test/support/bundle.js'
import { number, printTarget } from './report.js'

const BASICS = 'AuthProvider, RequireAuth, useAuthContext, useEmailCode, useLogout'
const ALL_HOOKS = `${BASICS}, useAuthAccount, useWalletSignIn`
const built = (path: string): string => fileURLToPath(new URL(`../dist/${path}`, import.meta.url))
const kilobytes = (bytes: number, digits: number): string => number(bytes / 1000, digits)

const describe = ({ atStart, whole }: Bundle): string =>
  `${kilobytes(atStart, 2)} KB (${kilobytes(whole, 1)} with what loads on demand)`

export async function bundle(): Promise<void> {
  const basics = await bundleOf(built('wagmi/index.js'), `{ ${BASICS} }`)
  printTarget(basics.atStart < 12_000, `${BASICS} add ${describe(basics)} gzipped (under 12 at the start)`)
  const allHooks = await bundleOf(built('wagmi/index.js'), `{ ${ALL_HOOKS} }`)
  const withoutLoader = await bundleOf(built('wagmi/index.js'), `{ ${ALL_HOOKS} }`, VITE_LOADER)
  printTarget(
    allHooks.atStart < 12_000,
    `with useAuthAccount and useWalletSignIn they add ${describe(allHooks)}, or ${kilobytes(withoutLoader.atStart, 2)} KB to an app that has Vite's loader for import() already (under 12 at the start)`,
  )
  const everything = await bundleOf(built('react/index.js'), '*')
  const styles = gzipSync(readFileSync(built('react/styles.css'))).length
  const core = await bundleOf(built('client/index.js'), '{ createBrowserAuth }')
  printTarget(
    everything.atStart < 30_000,
    `siwegate/react adds ${describe(everything)} gzipped (under 30 at the start), its optional stylesheet ${kilobytes(styles, 1)} KB, and createBrowserAuth alone ${describe(core)}`,
  )
}
