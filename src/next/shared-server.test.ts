import { afterEach, expect, test, vi } from 'vitest'
import { apiAt } from '../../test/support/api.js'
import { cleanUpLater } from '../../test/support/clean-up.js'
import { tempDirectory } from '../../test/support/server.js'
import { newWallet, signIn } from '../../test/support/wallet.js'
import { shareServer } from './shared-server.js'

const BASE_URL = 'http://localhost:3000/api/auth'
const newOptions = () => ({
  env: {},
  directory: tempDirectory(),
  settings: { BASE_URL, LOG_LEVEL: 'silent' },
})
const refusing = () => ({ hooks: { authorize: () => ({ allow: false }) } })

async function started(getServer) {
  const server = await getServer()
  cleanUpLater(server.close)
  return server
}

const signInAt = (server) =>
  signIn(
    apiAt(BASE_URL, (url, init) => server.fetch(new Request(url, init))),
    newWallet(),
  )

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

test("each load of a module finds one server, and a route's hooks hold though a page without them came first", async () => {
  const options = newOptions()
  await started(shareServer(options))
  const route = await started(shareServer({ ...options, ...refusing() }))
  expect(await signInAt(route)).toMatchObject({ errorCode: 'SIGN_IN_REFUSED' })
  expect(await shareServer({ ...options, ...refusing() })()).toBe(route)
})

test('in development an edit replaces the server, whatever it changes', async () => {
  vi.stubEnv('NODE_ENV', 'development')
  const options = newOptions()
  const closing = vi.spyOn(await started(shareServer(options)), 'close')
  vi.useFakeTimers({ toFake: ['setTimeout'] })
  const getEdited = shareServer({ ...options, basePath: '/api/auth' })
  const starting = started(getEdited)
  vi.runOnlyPendingTimers().useRealTimers()
  expect(await starting).toBe(await getEdited())
  expect(closing).toHaveBeenCalledOnce()
})

test('a start that fails is logged, whoever asked, and tried again', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  const options = { ...newOptions(), env: { SESSION_COOKIE: 'maybe' } }
  const getServer = shareServer(options)
  await expect(getServer()).rejects.toThrow('SESSION_COOKIE')
  expect(logged.mock.calls).toEqual([[expect.stringContaining('SESSION_COOKIE')]])
  options.env.SESSION_COOKIE = 'on'
  expect(await signInAt(await started(getServer))).toMatchObject({ success: true })
})
