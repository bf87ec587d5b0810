import { fileURLToPath } from 'node:url'
import { RainbowKitProvider } from '@rainbow-me/rainbowkit'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { createElement as h } from 'react'
import { renderToString } from 'react-dom/server'
import { expect, test } from 'vitest'
import { createConfig, http, WagmiProvider } from 'wagmi'
import { mainnet } from 'wagmi/chains'
import { bundleOf } from '../../test/support/bundle.js'
import * as entry from './index.js'

test('exports', () => {
  expect(Object.keys(entry).sort()).toEqual([
    'AccountPanel',
    'AuthClientError',
    'AuthContext',
    'AuthProvider',
    'ConnectWallet',
    'EmailForm',
    'OAuthButtons',
    'RequireAuth',
    'SignIn',
    'TextsProvider',
    'useAuthAccount',
    'useAuthContext',
    'useEmailCode',
    'useLogout',
    'useRainbowKitAuthentication',
    'useWalletSignIn',
  ])
})

test('renders on a server, as restoring and without the signed-in content', () => {
  const { AccountPanel, AuthProvider, ConnectWallet, EmailForm, OAuthButtons, RequireAuth } = entry
  const config = createConfig({ chains: [mainnet], transports: { 1: http('http://127.0.0.1:1') }, ssr: true })
  const guard = h(RequireAuth, { loading: 'One moment', fallback: 'Signed out' }, 'Secret')
  const page = h(AuthProvider, null, h(ConnectWallet), h(EmailForm), h(OAuthButtons), h(AccountPanel), guard)
  const html = renderToString(
    h(
      WagmiProvider,
      { config },
      h(QueryClientProvider, { client: new QueryClient() }, h(RainbowKitProvider, null, page)),
    ),
  )

  expect(html).toContain('data-auth-status="RESTORING"')
  expect(html).toContain('Connect Wallet')
  expect(html).toContain('One moment')
  expect(html).not.toMatch(/Secret|Signed out/)
})

test('says what is missing when there is no provider', () => {
  expect(() => renderToString(h(entry.RequireAuth))).toThrow('inside <AuthProvider>')
})

async function gzippedSize(names) {
  const file = fileURLToPath(new URL('index.ts', import.meta.url))
  const { chunks: output, atStart, whole } = await bundleOf(file, `{ ${names} }`)
  const [chunk, ...onDemand] = output
  // The first chunk is all that a page loads at its start.
  expect(chunk.isEntry).toBe(true)
  expect(onDemand.filter(({ fileName }) => chunk.imports.includes(fileName))).toEqual([])
  expect(onDemand.map(({ name }) => name)).toEqual(expect.arrayContaining(['cookie-layer', 'extras']))
  expect(output.flatMap(({ moduleIds }) => moduleIds).filter((id) => id.includes('node_modules'))).toEqual([])
  // Nothing is downloaded between a tap and the wallet's prompt.
  const later = onDemand.flatMap(({ moduleIds }) => moduleIds)
  expect(
    later.filter((id) => /\/(wallet-flow|connect-flow|message-cache|wagmi-bridge)\.ts$/.test(id)),
  ).toEqual([])
  return { exports: chunk.exports, atStart, whole }
}

const all = Object.keys(entry)
const basics = ['AuthProvider', 'RequireAuth', 'useAuthContext', 'useEmailCode', 'useLogout']

// Each ceiling is just over today's size.
test.each([
  [basics.join(', '), 12_000, 38_000, basics],
  ['AuthProvider with all its hooks', 13_100, 38_500, [...basics, 'useAuthAccount', 'useWalletSignIn']],
  ['everything', 30_000, 47_000, all],
])(
  '%s adds under %i bytes gzipped at first and %i in all, and imports nothing but its peers',
  async (what, limitAtStart, limitInAll, names) => {
    const { exports, atStart, whole } = await gzippedSize(names)
    console.info(`${what}: ${atStart} bytes at first load, ${whole} with what loads on demand`)
    expect(exports).toEqual(expect.arrayContaining(names))
    expect(atStart).toBeLessThan(limitAtStart)
    expect(whole).toBeLessThan(limitInAll)
  },
)
