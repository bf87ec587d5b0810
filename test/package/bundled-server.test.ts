import { cpSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { beforeAll, expect, test } from 'vitest'
import { apiAt } from '../support/api.js'
import { cleanUpLater } from '../support/clean-up.js'
import { linkPasskey, newPasskey, WITH_PASSKEYS } from '../support/passkey.js'
import { startPostgres } from '../support/postgres.js'
import { tempDirectory } from '../support/server.js'
import { freePort } from '../support/wait.js'
import { expectSignInAndPage, serve } from './support/project.js'
import { root, run } from './support/shell.js'

const APP = `
  import { createServer } from 'node:http'
  import { createAuthServer } from ${JSON.stringify(join(root, 'dist/server/index.js'))}
  createServer((await createAuthServer()).handler).listen(Number(process.env.PORT), '127.0.0.1')`
const START = [process.execPath, 'app.mjs']

const bundle = tempDirectory()

beforeAll(async () => {
  const app = join(tempDirectory(), 'app.mjs')
  writeFileSync(app, APP)
  await build({
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: app, outDir: bundle, rolldownOptions: { output: { entryFileNames: 'app.mjs' } } },
  })
  writeFileSync(join(bundle, 'package.json'), '{ "type": "module" }')
})

async function expectWorking(folder: string, settings = {}) {
  const PORT = await freePort()
  const url = `http://localhost:${PORT}`
  await serve(folder, START, url, { PORT, ADMIN_API_KEY: 'k'.repeat(32), ...WITH_PASSKEYS, ...settings })
  const { token } = await expectSignInAndPage(url)
  expect(await linkPasskey(apiAt(url), token, newPasskey())).toMatchObject({ success: true })
  const [script] = /admin\/assets\/[^"]+\.js/.exec(await (await fetch(`${url}/admin`)).text())
  expect((await fetch(`${url}/${script}`)).status).toBe(200)
}

test('bundled with all its dependencies, the server needs no other file on PostgreSQL', async () => {
  const postgres = await startPostgres()
  cleanUpLater(postgres.stop)
  await expectWorking(bundle, { DATABASE_URL: postgres.url })
})

test('on SQLite it takes the installed driver, and says what to do without one', async () => {
  await expect(run(bundle, START)).rejects.toThrow(/Cannot load libsql.*under "dependencies"/)

  const project = tempDirectory()
  cpSync(bundle, project, { recursive: true })
  symlinkSync(join(root, 'node_modules'), join(project, 'node_modules'), 'junction')
  await expectWorking(project)
})
