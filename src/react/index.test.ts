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
    'AddWalletCard',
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

test('renders the account on a server that has found the session', () => {
  const config = createConfig({ chains: [mainnet], transports: { 1: http('http://127.0.0.1:1') }, ssr: true })
  const initialSession = { userId: 7, sessionId: 's', authMethod: 'EMAIL' }
  const page = h(entry.AuthProvider, { session: 'cookie', initialSession }, h(entry.AccountPanel))
  const queries = h(QueryClientProvider, { client: new QueryClient() }, h(RainbowKitProvider, null, page))
  expect(renderToString(h(WagmiProvider, { config }, queries))).toContain('Log out')
})

test('says what is missing when there is no provider', () => {
  expect(() => renderToString(h(entry.RequireAuth))).toThrow('inside <AuthProvider>')
})

const inSource = (file) => fileURLToPath(new URL(file, import.meta.url))
const HOOKS = 'useAuthAccount, useAuthContext, useEmailCode, useLogout, useWalletSignIn'

test.each([
  ['createBrowserAuth', 22, '../client/index.ts'],
  [`AuthProvider, ${HOOKS}`, 24, 'index.ts'],
])('%s: under %i KB gzipped', async (names, limit, file) => {
  const { chunks, atStart, whole } = await bundleOf(inSource(file), `{ ${names} }`)
  console.info(`${names}: ${atStart} bytes at first load, ${whole} with Solana`)
  expect(chunks[0].exports).toEqual(expect.arrayContaining(names.split(', ')))
  expect(atStart).toBeLessThan(limit * 1000)
})

test('only Solana is loaded on demand, and nothing is imported but the peers', async () => {
  const { chunks } = await bundleOf(inSource('index.ts'), '*')
  const [first, ...onDemand] = chunks
  // The first chunk is all that a page loads at its start.
  expect(first.isEntry).toBe(true)
  expect(onDemand.filter(({ fileName }) => first.imports.includes(fileName))).toEqual([])
  expect(onDemand.map(({ name }) => name)).toEqual(['start-solana'])
  expect(onDemand[0].moduleIds.filter((id) => !id.includes('/solana/'))).toEqual([])
  expect(chunks.flatMap(({ moduleIds }) => moduleIds).filter((id) => id.includes('node_modules'))).toEqual([])
})
