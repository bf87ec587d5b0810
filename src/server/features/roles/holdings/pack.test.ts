import fc from 'fast-check'
import { expect, test } from 'vitest'
import { pack } from './pack.js'
import { readAmounts } from './read-amounts.js'

const ASSETS = [
  ['70a08231', ''],
  ['00fdd58e', '0'.repeat(64)],
  ['0'.repeat(136), '', ''],
].flatMap((calldata) =>
  [1, 2, 3].map((number) => ({ key: `${calldata}${number}`, kind: 'ERC721', contract: '0x', calldata })),
)
const sizes = fc.array(fc.tuple(fc.constantFrom(...ASSETS), fc.integer({ min: 1, max: 100 })), {
  maxLength: 60,
  size: 'max',
})

test('each question is in exactly one call, and no call is larger than a node takes', async () => {
  const property = fc.asyncProperty(sizes, async (asked) => {
    const questions = asked.map(([asset, count], user) => ({
      asset,
      wallets: Array.from({ length: count }, (_, index) => `0x${user}f${index}`),
    }))
    const calls = pack(questions)
    expect(
      calls
        .flat()
        .map((question) => questions.indexOf(question))
        .sort(),
    ).toEqual([...questions.keys()].sort())
    async function send(reads) {
      expect(reads.reduce((bytes, { data }) => bytes + 25 + data.length / 2, 0)).toBeLessThan(48_000)
      expect(64 + 33 * reads.length).toBeLessThan(24_576)
    }
    for (const call of calls) await readAmounts({ send, gas: 1, clock: () => 0 }, call)
  })
  await fc.assert(property, { seed: 1, numRuns: 50 })
})
