import { decodeJwt } from 'jose'
import { expect, test } from 'vitest'
import { newBrowser } from './support/browser.js'
import { coreIn } from './support/core.js'
import { startPlainApp } from './support/fixture-app.js'
import { startSite } from './support/site.js'
import { newAccount } from './support/wallet.js'

const { origin } = await startPlainApp()
const server = await startSite({ settings: { WEB3_ALLOWED_SIWE_ORIGINS: origin, SESSION_COOKIE: 'on' } })

test.each(['bearer', 'cookie'])(
  'in %s mode, getServiceToken keeps a token until it is nearly over, and never past its session',
  async (session) => {
    const { page, wallet } = await newBrowser()
    const auth = coreIn(page, origin, { endpoint: `${server.url}/graphql`, session })
    const tokenFor = (audience = 'vendor') => auth.call('getServiceToken', audience)
    const passSeconds = (seconds: number) =>
      page.evaluate((ms) => {
        const before = Date.now
        Date.now = () => before() + ms
      }, seconds * 1000)

    await auth.open()
    expect(await tokenFor()).toBeNull()
    await auth.signIn()
    await auth.open()
    const [first, atOnce] = await page.evaluate(() =>
      Promise.all(['vendor', 'vendor'].map(window.auth.getServiceToken)),
    )
    expect(decodeJwt(first)).toMatchObject({ type: 'service', aud: 'vendor', web3_wallet: wallet.address })
    expect(atOnce).toBe(first)
    expect(decodeJwt(await tokenFor('other')).aud).toBe('other')
    await passSeconds(400)
    expect(await tokenFor()).toBe(first)

    await passSeconds(150)
    await page.route('**/graphql', (route) => route.abort())
    expect(await page.evaluate(() => window.auth.getServiceToken('vendor').catch(({ code }) => code))).toBe(
      'NETWORK_ERROR',
    )
    await page.unroute('**/graphql')
    expect(await tokenFor()).not.toBe(first)

    await auth.call('logout')
    expect(await tokenFor()).toBeNull()
    await wallet.switchAccount(newAccount())
    await auth.call('signIn')
    expect(decodeJwt(await tokenFor()).web3_wallet).toBe(wallet.address)
  },
)
