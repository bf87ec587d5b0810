import { expect, test } from 'vitest'
import { initialAuthState } from './auth-state.js'
import { createStore } from './store.js'

test('a field has one owner, whose changes reach the listeners', () => {
  const store = createStore(initialAuthState)
  const seen = []
  store.subscribe(() => seen.push(store.loaded.awaited))
  store.own('awaited')({ awaited: 'key' })
  expect(seen).toEqual(['key'])
  expect(() => store.own('user', 'awaited')).toThrow('awaited already has an owner')
})
