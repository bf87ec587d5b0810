import type { Page } from 'playwright-core'

/** Notes each request to the browser's passkeys in `window.passkeyRequests`. */
function watchRequests() {
  window.passkeyRequests = []
  for (const kind of ['create', 'get']) {
    const real = navigator.credentials[kind].bind(navigator.credentials)
    navigator.credentials[kind] = (options) => {
      const request = { kind: options.mediation ?? kind, allowed: options.publicKey.allowCredentials?.length }
      window.passkeyRequests.push(request)
      return real(options).finally(() => Object.assign(request, { over: true }))
    }
  }
}

/** Chromium's virtual authenticator, in one tab. Its user answers at once, also to an offer by autofill. */
export async function addAuthenticator(page: Page) {
  await page.addInitScript(watchRequests)
  const cdp = await page.context().newCDPSession(page)
  await cdp.send('WebAuthn.enable')
  const { authenticatorId } = await cdp.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  })
  return {
    passkeys: async () => (await cdp.send('WebAuthn.getCredentials', { authenticatorId })).credentials,
    /** While false, a request that starts stays open. */
    answers: (enabled: boolean) =>
      cdp.send('WebAuthn.setAutomaticPresenceSimulation', { authenticatorId, enabled }),
    /** While false, the browser fails as it does when its dialog is closed. */
    agrees: (isUserVerified: boolean) =>
      cdp.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified }),
    requests: () => page.evaluate(() => window.passkeyRequests),
  }
}
