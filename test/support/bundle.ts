import { gzipSync } from 'node:zlib'
import { build, type Rolldown } from 'vite'

/** viem is wagmi's own peer. */
const PEERS = /^(react|wagmi|viem|@rainbow-me\/rainbowkit)($|\/)/

export interface Bundle {
  /** The first is the entry. */
  chunks: Rolldown.RolldownOutput['output']
  /** Gzipped bytes. */
  atStart: number
  /** With the chunks that are loaded on demand. */
  whole: number
}

/** What these exports of a file add to an app that has the peers. */
export async function bundleOf(file: string, exports: string): Promise<Bundle> {
  const code = `export ${exports} from ${JSON.stringify(file)}`
  const { output } = (await build({
    configFile: false,
    logLevel: 'error',
    oxc: { jsx: { development: false } },
    plugins: [
      {
        name: 'entry',
        resolveId: (id) => (id === 'entry' ? id : null),
        load: (id) => (id === 'entry' ? code : null),
      },
    ],
    build: {
      write: false,
      rolldownOptions: {
        input: 'entry',
        external: PEERS,
        preserveEntrySignatures: 'allow-extension',
      },
    },
  })) as Rolldown.RolldownOutput
  // Each file travels by itself, and so is compressed by itself.
  const sizes = output.map((file) => (file.type === 'chunk' ? gzipSync(file.code).length : 0))
  return {
    chunks: output,
    atStart: gzipSync(output[0].code).length,
    whole: sizes.reduce((sum, size) => sum + size),
  }
}
