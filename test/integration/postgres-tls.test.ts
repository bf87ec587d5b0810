import { execFileSync, spawnSync } from 'node:child_process'
import { chmodSync, chownSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import pg from 'pg'
import { beforeAll, describe, expect, inject, test } from 'vitest'
import { openDatabase } from '../../src/server/platform/db/open.js'
import { cleanUpLater } from '../support/clean-up.js'
import { queryPostgres, startPostgres, unprivileged } from '../support/postgres.js'
import { runProcess } from '../support/process.js'
import { tempDirectory } from '../support/server.js'
import { waitFor } from '../support/wait.js'

const migrate = (DATABASE_URL: string, env = {}) => runProcess(['migrate'], { env: { DATABASE_URL, ...env } })
const refusal = (pattern: RegExp) => ({ status: 1, stderr: expect.stringMatching(pattern) })

describe.skipIf(spawnSync('openssl', ['version']).error)(
  'a PostgreSQL that requires TLS, with a private CA',
  () => {
    const folder = tempDirectory()
    const ca = join(folder, 'ca.crt')
    let plainUrl: string
    const url = (query: string) => `${plainUrl.replace('127.0.0.1', 'localhost')}?${query}`

    beforeAll(async () => {
      const certify = (name: string, more: string) =>
        execFileSync(
          'openssl',
          `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.crt ${more}`
            .trim()
            .split(' '),
          { cwd: folder, stdio: 'ignore' },
        )
      certify('ca', '')
      certify('localhost', '-CA ca.crt -CAkey ca.key -addext subjectAltName=DNS:localhost')
      const [ssl_key_file, hba_file] = [join(folder, 'localhost.key'), join(folder, 'hba.conf')]
      writeFileSync(
        hba_file,
        'host postgres all 127.0.0.1/32 trust\nhostssl template1 all 127.0.0.1/32 trust\n',
      )
      chmodSync(folder, 0o755)
      chmodSync(ssl_key_file, 0o600)
      if (unprivileged.uid) chownSync(ssl_key_file, unprivileged.uid, unprivileged.gid)
      const ssl_cert_file = join(folder, 'localhost.crt')
      const postgres = await startPostgres({ ssl: 'on', ssl_cert_file, ssl_key_file, hba_file })
      cleanUpLater(postgres.stop)
      plainUrl = postgres.url.replace(/postgres$/, 'template1')
    })

    test.each([
      ['', /without TLS\. Put sslmode=verify-full/],
      ['sslmode=require', /^Cannot use the database: .*not trusted.*sslrootcert=<its file>.*\n$/],
      ['sslrootcert=system', /not trusted.*sslrootcert=<its file>/],
      ['sslmode=require&uselibpqcompat=true&sslrootcert=system', /not trusted/],
      ['sslmode=disable&sslrootcert=system', /DATABASE_URL has sslrootcert=system/],
      ['sslrootcert=missing.crt', /ENOENT.*missing\.crt.*Check that sslrootcert/],
    ])('?%s is refused with the parameter that mends it', async (query, pattern) => {
      expect(await migrate(url(query))).toMatchObject(refusal(pattern))
    })

    test('it is trusted by sslrootcert, as a file or as one of the system', async () => {
      const done = { status: 0, stderr: '' }
      expect(await migrate(url(`sslmode=require&sslrootcert=${ca}`))).toMatchObject(done)
      expect(
        await migrate(url('sslmode=verify-full&sslrootcert=system'), { SSL_CERT_FILE: ca }),
      ).toMatchObject(done)
      expect(await migrate(url('sslrootcert=system'), { NODE_EXTRA_CA_CERTS: ca })).toMatchObject(done)
    })

    test('under another name it is refused, until the advice is taken', async () => {
      const otherName = refusal(/for another name.*uselibpqcompat=true&sslmode=verify-ca/)
      expect(await migrate(`${plainUrl}?sslmode=require&sslrootcert=${ca}`)).toMatchObject(otherName)
      expect(await migrate(`${plainUrl}?sslrootcert=system`, { SSL_CERT_FILE: ca })).toMatchObject(otherName)
      const advised = `${plainUrl}?uselibpqcompat=true&sslmode=verify-ca&sslrootcert=${ca}`
      expect(await migrate(advised)).toMatchObject({ status: 0 })
    })

    test('a query that times out is cancelled over TLS', async () => {
      const trusted = url(`sslmode=verify-full&sslrootcert=${ca}`)
      await migrate(trusted)
      const holder = new pg.Client(trusted)
      await holder.connect()
      await holder.query('begin; lock table siwegate.users')
      const db = await openDatabase(
        { dialect: 'postgres', url: trusted, schema: 'siwegate', poolSize: 1 },
        { queryTimeoutMs: 500 },
      )
      await expect(db.selectFrom('users').select('id').execute()).rejects.toMatchObject({
        code: 'SERVICE_UNAVAILABLE',
      })
      await db.destroy()
      await waitFor(
        async () => (await queryPostgres(trusted, 'select 1 from pg_locks where not granted')).length === 0,
      )
      await holder.end()
    })
  },
)

test('a PostgreSQL with no TLS is not used in the clear when TLS was asked for', async () => {
  expect(await migrate(`${inject('postgresUrl')}?sslmode=require`)).toMatchObject(
    refusal(/has TLS off.*sslmode=disable/),
  )
})
