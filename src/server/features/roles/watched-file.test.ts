import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { afterAll, expect, test } from 'vitest'
import { WRITTEN_IDENTIFIERS } from '../../methods/index.js'
import { loadRules } from './load-rules.js'
import { readAtOneMoment, watchFile } from './watched-file.js'

const [A, B] = ['aa', 'bb'].map((pair) => `0x${pair.repeat(20)}\n`)
const directory = mkdtempSync(join(tmpdir(), 'siwegate-lists-'))
afterAll(() => rmSync(directory, { recursive: true }))

function load(name, before?) {
  const given = { team: [{ list: name }] }
  writeFileSync(join(directory, name), A)
  return loadRules({ settings: { directory }, identifiers: WRITTEN_IDENTIFIERS, given }, before)
}

test('an emptied list counts after a minute in which it was nothing else', async () => {
  const [{ path, list }] = (await load('emptied.txt')).lists.values()
  writeFileSync(path, '')
  expect(await list.refresh(0)).toBe('held')
  writeFileSync(path, 'Invalid wallet address')
  await expect(list.refresh(30_000)).rejects.toThrow('has text, but no wallet')
  expect(await list.refresh(90_000)).toBe('unchanged')
  writeFileSync(path, '')
  expect(await list.refresh(100_000)).toBe('held')
  writeFileSync(path, 'wallet\n')
  expect(await list.refresh(159_999)).toBe('held')
  expect(list.value.members.size).toBe(1)
  expect(await list.refresh(160_000)).toBe('changed')
  expect(list.value.members.size).toBe(0)
})

test('a file that changes during every reading is still read, as it was at one moment', async () => {
  const path = join(directory, 'growing.txt')
  writeFileSync(path, A)
  async function readSlowly(bytes) {
    let text = ''
    for await (const piece of bytes) text += piece
    appendFileSync(path, B)
    return text
  }
  const file = await watchFile(path, () => readAtOneMoment(path, readSlowly))
  expect(file.value).toBe(A + B)
  expect(await file.refresh(0)).toBe('changed')
  expect(file.value).toBe(A + B.repeat(3))
})

test('a list that no rule names any more is let go', async () => {
  let rules = await load('first.txt')
  const first = new WeakRef([...rules.lists.values()][0].list.value.members)
  rules = await load('second.txt', rules)
  await setImmediate()
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
  expect(first.deref()).toBeUndefined()
  expect(rules.book.get('team')[0][0].members.has(A.trim())).toBe(true)
})
