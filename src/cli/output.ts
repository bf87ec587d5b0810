import { toAsciiJson } from '../server/platform/text/ascii-json.js'
import type { Shell } from './shell.js'

export interface Output {
  json: boolean
  /** To standard output, at the reader's pace. False once the reader has gone, as after `| head`. */
  write(text: string): Promise<boolean>
  /** A command's answer: `data` under --json, else `text`. */
  result(data: object, text: string): Promise<void>
  /** The same choice on standard error, for progress and failures. */
  note(data: object, text: string): void
}

export function createOutput({ stdout, stderr }: Shell, json: boolean): Output {
  // A failed write is reported to its callback. Unheard, these events end the process.
  for (const stream of [stdout, stderr]) stream.on('error', () => {})
  const line = (data: object, text: string): string => `${json ? toAsciiJson(data) : text}\n`
  let readerGone = false

  async function write(text: string): Promise<boolean> {
    if (readerGone) return false
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
      stdout.write(text, resolve),
    )
    if (error && error.code !== 'EPIPE' && error.code !== 'ECONNRESET') throw error
    readerGone = Boolean(error)
    return !readerGone
  }

  return {
    json,
    write,
    result: async (data, text) => void (await write(line(data, text))),
    note: (data, text) => void stderr.write(line(data, text)),
  }
}
