import { expect, test } from 'vitest'
import { listen } from '../support/listen.js'
import { newPerson, startStandIns } from '../support/oauth-stand-ins.js'
import { addMethod, alertText, button, eventually, newBrowser, signInOnCard } from './support/browser.js'
import { listedMethods } from './support/email.js'
import { startSite } from './support/site.js'

const standIns = await startStandIns()
const server = await startSite({
  settings: { ...standIns.settings, SESSION_COOKIE: 'on' },
  fetch: standIns.fetch,
})

// On 127.0.0.1, which is another site than the server's localhost.
const consentScreen = await listen((request, response) => {
  const loginUrl = new URL(request.url, server.url).searchParams.get('login')
  if (!loginUrl) return response.writeHead(404).end()
  const form = (name: string, { origin, pathname, searchParams }: URL) => {
    const fields = [...searchParams].map(
      ([key, value]) => `<input type="hidden" name="${key}" value="${value}">`,
    )
    return `<form method="post" action="${origin}${pathname}">${fields.join('')}<button>${name}</button></form>`
  }
  response.setHeader('content-type', 'text/html')
  response.end(
    form('Allow', standIns.consent(loginUrl, newPerson())) + form('Cancel', standIns.consent(loginUrl)),
  )
})

test("Apple's form, posted from another site with no cookie, is cancelled and then links", async () => {
  const { page, context } = await newBrowser()
  await signInOnCard(page, server.url)
  await page.route('**/graphql', async (route) => {
    if (!route.request().postData().includes('getOAuthLoginUrl')) return route.continue()
    const json = await (await route.fetch()).json()
    const { getOAuthLoginUrl: answer } = json.data
    answer.url = `${consentScreen.origin}/?login=${encodeURIComponent(answer.url)}`
    await route.fulfill({ json })
  })

  await addMethod(page, 'Add Apple')
  await button(page, 'Cancel').and(page.locator('form[method=post] button')).click()
  expect(await alertText(page)).toMatch('Apple did not get your consent')

  await addMethod(page, 'Add Apple')
  const posted = page.waitForResponse(`${server.url}/auth/callback/apple`)
  await button(page, 'Allow').click()
  await eventually(() => listedMethods(page).catch(() => [])).toEqual(['WEB3_WALLET', 'APPLE'])
  const response = await posted
  expect([response.request().method(), response.status()]).toEqual(['POST', 303])
  expect(await context.cookies()).not.toEqual([])
  expect(await response.request().headerValue('cookie')).toBeNull()
  expect(page.url()).toBe(`${server.url}/`)
})
