import { open } from 'node:fs/promises'
import type { Invocation } from '../command.js'

/** The bytes of the file that the command names, or of standard input for none or `-`. */
export async function withInput<T>(
  { argument: file = '-', shell }: Invocation,
  use: (input: AsyncIterable<Buffer>) => Promise<T>,
): Promise<T> {
  const input = file === '-' ? shell.stdin : (await open(file)).createReadStream()
  try {
    return await use(input)
  } finally {
    // An open pipe would keep the process waiting after a refusal.
    input.destroy()
  }
}
