import { expect, it } from 'vitest'
import { fuzzTargets } from '../../test/fuzz/targets.js'

it.each(Object.keys(fuzzTargets))('finds no fault in the %s, on inputs good and bad', async (name) => {
  const { accepted, refused } = await fuzzTargets[name]({ seed: 4361, numRuns: 1500 })
  expect(accepted).toBeGreaterThan(50)
  expect(refused).toBeGreaterThan(50)
})
