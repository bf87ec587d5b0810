import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { button, eventually, newBrowser, reaches, signIn } from '../browser/support/browser.js'
import { apiAt } from '../support/api.js'
import { freePort } from '../support/wait.js'
import { installExample } from './support/example.js'
import { evaluate, serve, typeCheck } from './support/project.js'
import { run } from './support/shell.js'

const [authPort, appPort] = [await freePort(), await freePort()]
const api = apiAt(`http://localhost:${authPort}`)
let folder: string

beforeAll(async () => {
  folder = await installExample('vite', { 3000: authPort, 5173: appPort })
  await run(folder, ['npm', 'run', 'build'])
  await serve(folder, ['npm', 'run', 'auth'], api.url, { PORT: authPort })
})

test.each(['dev', 'preview'])(
  'the Vite example signs in from another origin, under `npm run %s`',
  async (script) => {
    const url = `http://localhost:${appPort}`
    const vite = await serve(
      folder,
      ['npm', 'run', script, '--', `--port=${appPort}`, '--host=127.0.0.1'],
      url,
    )
    onTestFinished(vite.stop)
    const { page, wallet } = await newBrowser()
    const token = await signIn(page, url)
    await page.getByText(`Signed in as ${wallet.address}`).waitFor()
    expect(await api.validate(token)).toMatchObject({ valid: true, web3Wallet: wallet.address })

    await page.reload()
    await reaches(page, 'AUTHENTICATED')
    await button(page, 'Log out').click()
    await eventually(async () => (await api.validate(token)).valid).toBe(false)
    expect(wallet.prompts).toEqual([expect.stringContaining(`localhost:${appPort} wants you to sign in`)])
  },
)

// Here because this project has the peers installed.
test('siwegate/react imports in plain Node, and its types resolve under NodeNext and Bundler', async () => {
  expect(await evaluate(folder, "console.log(typeof (await import('siwegate/react')).AuthProvider)")).toBe(
    'function\n',
  )
  const code = `
    import { type AuthAccount, type AuthContextValue, useAuthAccount, useAuthContext } from 'siwegate/react'
    // An app's mock with the fields of the first release.
    declare const mock: Pick<AuthContextValue,
      'status' | 'isAuthenticated' | 'isLoading' | 'error' | 'authToken' | 'walletAddress' | 'userRejectedAuth' | 'signInMethod' |
      'user' | 'config' | 'authenticate' | 'sendEmailCode' | 'signInWithEmail' | 'signInWithOAuth' | 'linkWallet' | 'linkEmail' |
      'linkOAuth' | 'cancel' | 'logout' | 'restoreAuth' | 'authFetch'>
    mock satisfies AuthContextValue
    declare const account: Omit<AuthAccount, 'linkPasskey' | 'freshProof'>
    declare const freshProof: Omit<NonNullable<AuthAccount['freshProof']>, 'withPasskey'>
    const mockAccount: AuthAccount = { ...account, freshProof }
    void useAuthAccount().linkPasskey()
    const wallet: string | null = useAuthContext().walletAddress
    // @ts-expect-error
    useAuthContext().status satisfies number`
  await typeCheck(folder, code, ['--skipLibCheck'])
})
