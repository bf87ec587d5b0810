import { randomBytes, randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { link, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { STATE_FOLDER } from '../config/database.js'
import type { Settings } from '../config/settings.js'
import { SetupError } from '../config/setup-error.js'
import { ensurePrivateFolder } from '../config/state-folder.js'
import { describeError } from '../observability/logger.js'

// It is no PEM file, but Vite's dev server serves every file in an app's folder other than those with such a name.
const KEY_FILE = 'encryption-key.pem'
const EARLIER_KEY_FILE = 'encryption-key'

function inStateFolder(settings: Settings, name = ''): string {
  return join(settings.directory, STATE_FOLDER, name)
}

/** SESSION_ENCRYPTION_KEY, or the key generated for development at first use. */
export async function loadEncryptionKey(settings: Settings): Promise<string> {
  const file = inStateFolder(settings, KEY_FILE)
  // It fails where there is nothing to move, or on a disk that is read-only. The key is then read where it is.
  if (!existsSync(file)) await rename(inStateFolder(settings, EARLIER_KEY_FILE), file).catch(() => {})
  const found = await findEncryptionKey(settings)
  if (found) return found
  try {
    await ensurePrivateFolder(inStateFolder(settings))
    await createOnce(file, `${randomBytes(32).toString('hex')}\n`)
  } catch (error) {
    throw new SetupError(
      `Cannot write a generated key to the disk: ${describeError(error)}. Set SESSION_ENCRYPTION_KEY to what \`openssl rand -hex 32\` prints.`,
    )
  }
  return readKey(file)
}

/** Like `loadEncryptionKey`, but changes nothing. */
export async function findEncryptionKey(settings: Settings): Promise<string | undefined> {
  if (settings.encryptionKey) return settings.encryptionKey
  const file = [KEY_FILE, EARLIER_KEY_FILE].map((name) => inStateFolder(settings, name)).find(existsSync)
  return file && readKey(file)
}

async function readKey(file: string): Promise<string> {
  const key = (await readFile(file, 'utf8')).trim()
  if (key.length < 32) throw new SetupError(`${file} is damaged. Restore it, or set SESSION_ENCRYPTION_KEY.`)
  return key
}

/** A link appears whole or not at all, so processes that start together agree on one key. */
async function createOnce(file: string, content: string): Promise<void> {
  const draft = `${file}.${randomUUID()}.pem`
  await writeFile(draft, content, { mode: 0o600, flush: true })
  try {
    await link(draft, file)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  } finally {
    await rm(draft)
  }
}
