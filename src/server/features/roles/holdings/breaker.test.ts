import { expect, test } from 'vitest'
import { createBreaker } from './breaker.js'

function setUp() {
  const time = { now: 0 }
  const breaker = createBreaker(() => time.now)
  function startCall() {
    let end: (good: boolean) => void
    const call = new Promise((resolve, reject) => {
      end = (good) => (good ? resolve(1) : reject(new Error('down')))
    })
    const watched = breaker.watch(call).catch(() => {})
    return (good: boolean) => {
      end(good)
      return watched
    }
  }
  return { time, breaker, startCall }
}

test('after a failure it pauses, lets one call try, and admits all once that is answered', async () => {
  const { time, breaker, startCall } = setUp()
  await startCall()(false)
  expect([breaker.admits(), breaker.isSilent(700)]).toEqual([false, true])
  time.now += 1000
  expect([breaker.admits(), breaker.isSilent(700)]).toEqual([true, true])
  const end = startCall()
  expect(breaker.admits()).toBe(false)
  await end(true)
  startCall()
  expect([breaker.admits(), breaker.isSilent(700)]).toEqual([true, false])
})

test('an RPC is silent before its timeout, unless another call gets an answer', async () => {
  const { time, breaker, startCall } = setUp()
  time.now += 60_000
  startCall()
  time.now += 699
  expect(breaker.isSilent(700)).toBe(false)
  const end = startCall()
  time.now += 1
  expect([breaker.admits(), breaker.isSilent(700)]).toEqual([true, true])
  await end(true)
  expect(breaker.isSilent(700)).toBe(false)
})
