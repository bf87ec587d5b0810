import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { chromium } from 'playwright-core'

const PROJECT = fileURLToPath(new URL('../../..', import.meta.url))
const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge']
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
  chromium.executablePath(),
]
const ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--no-pings',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-sync',
  // Whatever a page asks for, nothing but loopback can be reached.
  '--host-resolver-rules=MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
]

function installed() {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  return [...onPath, ...USUAL_PLACES].find((path) => existsSync(path))
}

/**
 * The package unpacks into the temp folder and takes a half-written file for a finished one. Test files
 * start together, so each unpacks into a folder of its own and the first to finish renames it into place.
 */
function packaged() {
  if (process.platform !== 'linux')
    throw new Error('No Chrome or Chromium was found. Set CHROMIUM_PATH to one.')
  const folder = join(PROJECT, 'node_modules/.cache/chromium')
  if (!existsSync(folder)) {
    mkdirSync(dirname(folder), { recursive: true })
    const staging = mkdtempSync(`${folder}-`)
    const unpack = "await (await import('@sparticuz/chromium')).default.executablePath()"
    execFileSync(process.execPath, ['--input-type=module', '-e', unpack], {
      cwd: PROJECT,
      // The second setting has it unpack the NSS libraries too, which a bare machine lacks.
      env: { ...process.env, TMPDIR: staging, AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs20.x' },
    })
    try {
      renameSync(staging, folder)
    } catch (error) {
      rmSync(staging, { recursive: true })
      if (!existsSync(folder)) throw error
    }
  }
  const libraries = [process.env.LD_LIBRARY_PATH, join(folder, 'al2023/lib')].filter(Boolean).join(delimiter)
  return { executablePath: join(folder, 'chromium'), env: { ...process.env, LD_LIBRARY_PATH: libraries } }
}

export function launchOptions() {
  const executablePath = process.env.CHROMIUM_PATH || installed()
  return { ...(executablePath ? { executablePath } : packaged()), args: ARGS }
}

export const launchChromium = () => chromium.launch(launchOptions())
