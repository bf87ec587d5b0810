const MAX_UNWRITTEN = 1024 * 1024

/**
 * Standard output for log lines. A line that cannot be written, as on a full disk or behind a reader that has
 * stalled, is dropped: the log must never stop the server. `onResume` is told how many, once lines get through again.
 */
export function createLogOutput(onResume: (dropped: number) => void): { write(line: string): void } {
  const { stdout, stderr } = process
  let dropped = 0
  let stalled = false
  let torn = false
  let told = false

  function drop(reason: string): void {
    dropped++
    if (told) return
    told = true
    stderr.write(`siwegate cannot write its log (${reason}). It drops lines until it can.\n`, (error) => {
      if (error) forgive(stderr)
    })
  }

  function afterWrite(error?: Error | null): void {
    if (error) {
      forgive(stdout)
      torn = true
      drop(error.message)
    } else if (dropped > 0 && stdout.writableLength === 0) {
      const lost = dropped
      dropped = 0
      stalled = false
      onResume(lost)
    }
  }

  return {
    write(line) {
      // It stays so until the reader has caught up, or a slow one would get a notice for every other line.
      stalled = stdout.writableLength > (stalled ? 0 : MAX_UNWRITTEN)
      if (stalled) return drop('its reader has stalled')
      // A disk that fills can take half a line.
      stdout.write(torn ? `\n${line}` : line, afterWrite)
      torn = false
    },
  }
}

/** The failure comes again as an event, which ends the process if nobody hears it. */
function forgive(stream: NodeJS.WriteStream): void {
  if (stream.listenerCount('error') === 0) stream.once('error', () => {})
}
