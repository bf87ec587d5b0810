import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { cookieClient } from '../support/cookies.js'
import { startPostgres } from '../support/postgres.js'
import { DOMAIN, ENCRYPTION_KEY, spawnServer } from '../support/process.js'
import { newDatabase, tempDirectory } from '../support/server.js'
import { freePort } from '../support/wait.js'
import { newWallet, signedMessage, signIn, submit } from '../support/wallet.js'
import { serve } from './support/project.js'
import { root, run } from './support/shell.js'

/** The release of each earlier storage version. A copy of the project without its history cannot run this. */
const RELEASES = [
  [1, '02ad6f1'],
  [2, '2500b04'],
  [3, '191a19c'],
  [4, 'a389729'],
] as const
const hasHistory = RELEASES.every(
  ([, release]) => spawnSync('git', ['cat-file', '-e', `${release}^{commit}`], { cwd: root }).status === 0,
)
const at = { domain: DOMAIN }

describe.runIf(hasHistory).each(RELEASES)(
  'a fleet of the release of storage version %i',
  (version, release) => {
    const earlier = tempDirectory()
    const command = [
      process.execPath,
      '--import',
      pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href,
      join(earlier, 'src/cli/main.ts'),
      'serve',
    ]

    beforeAll(async () => {
      await run(root, ['git', 'archive', '--output', join(earlier, 'release.tar'), release])
      await run(earlier, ['tar', '-xf', 'release.tar'])
      await run(earlier, ['npm', 'ci', '--omit=dev', '--omit=peer', '--ignore-scripts'])
    })

    async function postgres() {
      const server = await startPostgres()
      cleanUpLater(server.stop)
      return { DATABASE_URL: server.url }
    }

    test.each([
      ['PostgreSQL', postgres],
      ['SQLite', () => newDatabase('sqlite')],
    ])('on %s is upgraded replica by replica, and no request fails', async (_name, database) => {
      const env = {
        ...(await database()),
        SESSION_ENCRYPTION_KEY: ENCRYPTION_KEY,
        BASE_URL: `http://${DOMAIN}`,
        RATE_LIMIT: 'off',
      }
      const PORT = await freePort()
      const old = apiAt(`http://localhost:${PORT}`)
      const oldProcess = await serve(earlier, command, `${old.url}/readyz`, { ...env, PORT })
      const { token } = await signIn(old, newWallet(), at)

      // Sign-ins go on at the old replica while the new one migrates the database.
      let next: Awaited<ReturnType<typeof spawnServer>>
      const starting = spawnServer({ env }).then((server) => {
        next = server
      })
      const tokens = [token]
      while (!next && tokens.length < 2000) tokens.push((await signIn(old, newWallet(), at)).token)
      await starting
      expect(next.output.stdout).toContain(`"event":"migration","from":${version}`)
      for (const each of tokens) expect((await next.validate(each)).valid).toBe(true)

      for (const [one, other] of [
        [old, next],
        [next, old],
      ]) {
        const session = await submit(other, await signedMessage(one, newWallet(), at))
        const refreshed = await one.refresh(session.token)
        expect((await other.logout(refreshed.token)).success).toBe(true)
        expect((await one.validate(session.token)).valid).toBe(false)
      }

      await oldProcess.stop()
      await expect(run(earlier, command, { ...env, PORT })).rejects.toThrow('from a newer release')
      const finished = await spawnServer({ env: { ...env, SESSION_COOKIE: 'on', JWT_ALGORITHM: 'RS256' } })
      expect((await finished.refresh(token)).success).toBe(true)
      const browser = cookieClient(finished.url)
      await signIn(browser, newWallet(), at)
      expect((await browser.check()).valid).toBe(true)
    })
  },
)
