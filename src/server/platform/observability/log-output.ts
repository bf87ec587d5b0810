const MAX_UNWRITTEN = 1024 * 1024

/**
 * Standard output for log lines. A line that cannot be written, as on a full disk or behind a reader that has
 * stalled, is dropped: the log must never stop the server. `onResume` is told how many, once lines get through again.
 */
export function createLogOutput(onResume: (dropped: number) => void): { write(line: string): void } {
  const { stdout, stderr } = process
  const lines: string[] = []
  let dropped = 0
  let stalled = false
  let torn = false
  let told = false

  function drop(count: number, reason: string): void {
    dropped += count
    if (told) return
    told = true
    stderr.write(`siwegate cannot write its log (${reason}). It drops lines until it can.\n`, (error) => {
      if (error) forgive(stderr)
    })
  }

  function afterWrite(count: number, error?: Error | null): void {
    if (error) {
      forgive(stdout)
      torn = true
      drop(count, error.message)
    } else if (dropped > 0 && stdout.writableLength === 0) {
      const lost = dropped
      dropped = 0
      stalled = false
      onResume(lost)
    }
  }

  function flush(): void {
    process.off('exit', flush)
    if (lines.length === 0) return
    const count = lines.length
    const text = lines.splice(0).join('')
    // It stays so until the reader has caught up, or a slow one would get a notice for every other line.
    stalled = stdout.writableLength > (stalled ? 0 : MAX_UNWRITTEN)
    if (stalled) {
      drop(count, 'its reader has stalled')
      return
    }
    // A disk that fills can take half a line.
    stdout.write(torn ? `\n${text}` : text, (error) => afterWrite(count, error))
    torn = false
  }

  return {
    write(line) {
      // Lines that come together share one write, which is made before their requests are answered.
      if (lines.push(line) > 1) return
      queueMicrotask(flush)
      // A crash or an exit comes sooner, and its last lines matter most.
      process.on('exit', flush)
    },
  }
}

/** The failure comes again as an event, which ends the process if nobody hears it. */
function forgive(stream: NodeJS.WriteStream): void {
  if (stream.listenerCount('error') === 0) stream.once('error', () => {})
}
