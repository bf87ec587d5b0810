import { expect, test } from 'vitest'
import { createHoldingsCache } from './cache.js'

test('with many contracts it remembers fewer wallets, and forgets the oldest first', () => {
  const cache = createHoldingsCache(() => 0, 1000, 100)
  const assets = Array.from({ length: 10 }, (_, index) => ({ key: `asset ${index}`, kind: 'ERC721' }))
  const wallets = Array.from({ length: 12 }, (_, index) => `0x${index}`)
  const answer = { trip: { startedAt: 0, block: 1n, decimals: 0 }, amounts: [1n] }
  for (const wallet of wallets)
    for (const asset of [...assets, ...assets]) cache.remember({ asset, wallets: [wallet] }, answer)
  const kept = wallets.filter((wallet) => assets.every((asset) => cache.isFresh(asset, [wallet])))
  expect(kept).toEqual(wallets.slice(2))
})
