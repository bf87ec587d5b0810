import { createReadStream } from 'node:fs'
import { readFile, stat } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Bytes, UnreadableText } from '../../platform/text/decode-text.js'

const SETTLE_MS = 250
const MAX_COPIES = 20
const PIECE_BYTES = 256 * 1024

/** `unsettled` is a file that is being written. `held` is a new value that has to wait. */
export type Refresh = 'unchanged' | 'unsettled' | 'held' | 'changed'

/** What was read from a file, and can be read again when the file changes. */
export interface WatchedFile<T> {
  readonly value: T
  /** A broken file throws, once, and leaves the last good value. `now` is in milliseconds. */
  refresh(now: number): Promise<Refresh>
}

/** Names another file that a read needs, before it is opened. */
export type NoteFile = (path: string) => Promise<void>

/**
 * By polling, which also sees a swapped symbolic link and a network disk. A read that failed is also tried again
 * when a file that it noted changes. `delayFor` says how long a new value must stand before it counts.
 */
export async function watchFile<T>(
  path: string,
  read: (note: NoteFile) => Promise<T>,
  delayFor: (next: T, current: T) => number = () => 0,
): Promise<WatchedFile<T>> {
  let seen = await stampsOf([path])
  let next: { value: T; since: number } | undefined

  async function readAgain(stamps: Map<string, string>, now: number): Promise<void> {
    const own = new Map([...stamps].filter(([name]) => name === path))
    const used = new Map(own)
    const since = next?.since ?? now
    next = undefined
    seen = used
    next = { value: await read(async (other) => void used.set(other, await stampOf(other))), since }
    seen = own
  }

  const file: WatchedFile<T> & { value: T } = {
    value: await read(async () => undefined),
    async refresh(now: number): Promise<Refresh> {
      if (!(await isUnchanged(seen))) {
        const stamps = await stampsOf([...seen.keys()])
        if (!(await staysUnchanged(stamps))) return 'unsettled'
        await readAgain(stamps, now)
      }
      if (!next) return 'unchanged'
      if (now - next.since < delayFor(next.value, file.value)) return 'held'
      file.value = next.value
      next = undefined
      return 'changed'
    },
  }
  return file
}

/**
 * Reads a file as it was at one moment. A long one may change more often than it can be read, so at a change
 * the reading starts over, from a copy in memory. Throws `UnreadableText` if the file never rests.
 */
export async function readAtOneMoment<T>(path: string, read: (bytes: Bytes) => Promise<T>): Promise<T> {
  const before = await stampsOf([path])
  const reading = read(whileUnchanged(path, before))
  await reading.catch(() => undefined)
  if (await isUnchanged(before)) return reading

  for (let attempt = 0; attempt < MAX_COPIES; attempt++) {
    const stamps = await stampsOf([path])
    if (!(await staysUnchanged(stamps, { ref: true }))) continue
    const copy = await readFile(path)
    if (await isUnchanged(stamps)) return read([copy])
  }
  throw new UnreadableText('is still being written')
}

async function* whileUnchanged(path: string, stamps: Map<string, string>): AsyncGenerator<Buffer> {
  for await (const bytes of createReadStream(path, { highWaterMark: PIECE_BYTES })) {
    if (!(await isUnchanged(stamps))) return
    yield bytes
  }
}

/** A file that is still being written looks like a shorter one. */
async function staysUnchanged(stamps: Map<string, string>, timer = { ref: false }): Promise<boolean> {
  await sleep(SETTLE_MS, undefined, timer)
  return isUnchanged(stamps)
}

async function stampsOf(paths: string[]): Promise<Map<string, string>> {
  return new Map(await Promise.all(paths.map(async (path) => [path, await stampOf(path)] as const)))
}

async function isUnchanged(stamps: Map<string, string>): Promise<boolean> {
  return [...(await stampsOf([...stamps.keys()]))].every(([path, stamp]) => stamps.get(path) === stamp)
}

function stampOf(path: string): Promise<string> {
  return stat(path).then(
    ({ ino, size, mtimeMs, ctimeMs }) => [ino, size, mtimeMs, ctimeMs].join(),
    () => 'missing',
  )
}
