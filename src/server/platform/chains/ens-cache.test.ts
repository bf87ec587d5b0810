import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { createEnsCache } from './ens-cache.js'

const MINUTE = 60_000
const never = () => new Promise(() => {})

beforeEach(() => vi.useFakeTimers())
afterEach(() => vi.useRealTimers())

function setUp(answer) {
  const lookUp = vi.fn(answer)
  return { lookUp, ...createEnsCache(lookUp, Date.now) }
}

it.each(['a.eth', null])('looks up once for all callers and letter cases, and keeps %j', async (name) => {
  const { lookUp, prefetchEnsName, resolveEnsName } = setUp(async () => name)
  prefetchEnsName('0xAB')
  expect(lookUp).toHaveBeenCalledWith('0xab')
  expect(await resolveEnsName('0xab')).toBe(name)
  expect(await resolveEnsName('0xaB')).toBe(name)
  expect(lookUp).toHaveBeenCalledTimes(1)
})

it('refreshes an old name in the background', async () => {
  const { lookUp, prefetchEnsName, resolveEnsName } = setUp(async () => 'old.eth')
  await resolveEnsName('0xab')
  lookUp.mockResolvedValue('new.eth')
  await vi.advanceTimersByTimeAsync(10 * MINUTE - 1)
  expect(await resolveEnsName('0xab')).toBe('old.eth')
  await vi.advanceTimersByTimeAsync(1)
  prefetchEnsName('0xab')
  expect(lookUp).toHaveBeenCalledTimes(2)
  expect(await resolveEnsName('0xab')).toBe('new.eth')
})

it('keeps a name through an outage, but not for more than a day', async () => {
  const { lookUp, resolveEnsName } = setUp(async () => 'a.eth')
  await resolveEnsName('0xab')
  lookUp.mockRejectedValue(new Error('down'))
  await vi.advanceTimersByTimeAsync(60 * MINUTE)
  expect(await resolveEnsName('0xab')).toBe('a.eth')
  await vi.advanceTimersByTimeAsync(23 * 60 * MINUTE)
  expect(await resolveEnsName('0xab')).toBeNull()
})

it('leaves a failing RPC alone for a while, then tries again', async () => {
  const { lookUp, resolveEnsName } = setUp(async () => 'a.eth')
  lookUp.mockRejectedValueOnce(new Error('429'))
  expect([await resolveEnsName('0xab'), await resolveEnsName('0xcd')]).toEqual([null, null])
  await vi.advanceTimersByTimeAsync(5000)
  expect(await resolveEnsName('0xab')).toBe('a.eth')
})

it('stops waiting for a look-up that hangs', async () => {
  const name = setUp(never).resolveEnsName('0xab')
  await vi.advanceTimersByTimeAsync(1000)
  expect(await name).toBeNull()
})

it('sheds a flood, and keeps room for a caller who waits', async () => {
  const { lookUp, prefetchEnsName, resolveEnsName } = setUp(never)
  for (let index = 0; index < 1000; index++) prefetchEnsName(`0x${index}`)
  expect(lookUp).toHaveBeenCalledTimes(8)
  lookUp.mockResolvedValueOnce('a.eth')
  expect(await resolveEnsName('0xab')).toBe('a.eth')

  for (let index = 0; index < 1000; index++) resolveEnsName(`0x${index}`)
  expect(lookUp).toHaveBeenCalledTimes(32 + 1)
})

it('asks a quick RPC about a stream of new wallets only at a set rate', async () => {
  const { lookUp, prefetchEnsName, resolveEnsName } = setUp(async () => null)
  for (let index = 0; index < 200; index++) {
    await vi.advanceTimersByTimeAsync(10)
    prefetchEnsName(`0xa${index}`)
    await resolveEnsName(`0xb${index}`)
  }
  expect(lookUp).toHaveBeenCalledTimes(8 + 1 + 32 + 7)
})

it('forgets the oldest names when full', async () => {
  const { lookUp, resolveEnsName } = setUp(async () => 'a.eth')
  for (let index = 0; index <= 10_000; index++) {
    vi.setSystemTime(Date.now() + 250)
    await resolveEnsName(`0x${index}`)
  }
  lookUp.mockRejectedValue(new Error('down'))
  expect([await resolveEnsName('0x1'), await resolveEnsName('0x0')]).toEqual(['a.eth', null])
})
