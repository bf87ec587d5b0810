import { coversHost } from '../../../shared/rp-id.js'
import type { Parts } from '../../account/account.js'
import type { Intent } from '../../account/proofs.js'
import type { IssuedToken, Purpose } from '../../api/api-types.js'
import { AuthClientError, cancelled } from '../../api/errors.js'
import { callsTo, challenge, ISSUED, mutation, signIn, TEXT } from '../../api/fields.js'
import { type AuthResult, failure } from '../../state/auth-result.js'
import { restored } from '../../state/store.js'
import { keepOffering } from './autofill.js'
import { askBrowser, type PasskeyOptions, toPasskeyError } from './ceremony.js'

/** `response` is the browser's credential as JSON. */
type PasskeyProof = { response: string }

const PROOF = { response: TEXT }

const fields = {
  generatePasskeyChallenge: challenge<[input?: { purpose?: Purpose }], { options: string }>({}, 'options'),
  authenticateWithPasskey: signIn<PasskeyProof>(PROOF),
  // It has no `merge`: a new passkey belongs to no other account.
  linkPasskey: mutation<[proof: PasskeyProof], 'issued'>(PROOF, ISSUED),
}

/** @public Exported so that the declarations keep its comments. */
export interface PasskeyActions {
  /** Closing the browser's dialog gives CANCELLED, here and below. */
  signInWithPasskey(): Promise<AuthResult>
  /** Offers passkeys in a field that has `autocomplete="email webauthn"`, until the user is in or `signal` aborts. */
  autofillPasskey(signal?: AbortSignal): Promise<AuthResult>
  linkPasskey(): Promise<AuthResult>
  /** A fresh proof, for a change that failed with REAUTH_REQUIRED. */
  confirmWithPasskey(): Promise<AuthResult>
}

export const passkeyMethod = { fields, actions }

function actions({ host, store, session, proofs, whileRunning }: Parts): PasskeyActions {
  const api = callsTo(fields, session.mode.send)
  const calls = { signIn: api.authenticateWithPasskey, link: api.linkPasskey }
  /** The browser's dialog, which a second tap joins. */
  const asking = new Map<Intent, Promise<AuthResult>>()
  /** How often the client has been stopped. That ends an autofill. */
  let stops = 0

  const setUsable = store.own('canUsePasskeys')
  whileRunning(() =>
    store.follow(
      () => store.loaded.config?.passkeyRpId,
      () => {
        const rpId = store.loaded.config?.passkeyRpId as string
        return void setUsable({ canUsePasskeys: !!host.webAuthn() && coversHost(rpId, host.page().hostname) })
      },
    ),
  )
  whileRunning(() => () => {
    stops++
    store.notify()
  })

  async function optionsFor(intent: Intent): Promise<PasskeyOptions> {
    const { options } = await proofs.challenge(intent, (purpose, token) =>
      api.generatePasskeyChallenge({ purpose }, token),
    )
    const own =
      intent === 'REAUTH' ? store.loaded.user?.authMethods.filter(({ type }) => type === 'PASSKEY') : []
    const allowCredentials = own?.map(({ identifier: id }) => ({ id, type: 'public-key' }))
    return { ...JSON.parse(options), allowCredentials }
  }

  async function ask(intent: Intent): Promise<AuthResult> {
    const dialog = new AbortController()
    async function redeem(assertWanted: () => void): Promise<IssuedToken> {
      const webAuthn = host.webAuthn()
      if (!webAuthn)
        throw new AuthClientError('BROWSER_UNSUPPORTED', 'This browser cannot use passkeys here.')
      const options = await optionsFor(intent)
      assertWanted()
      const response = await askBrowser(webAuthn.credentials, options, { signal: dialog.signal }).catch(
        (cause: Error) => {
          assertWanted()
          const error = toPasskeyError(cause, options)
          if (error.code === 'CANCELLED') proofs.abandon()
          throw error
        },
      )
      assertWanted()
      return proofs.submit(intent, { response }, calls)
    }
    await restored(store)
    return proofs.prove({ intent, method: 'passkey', redeem }).finally(() => dialog.abort())
  }

  function askOnce(intent: Intent): Promise<AuthResult> {
    const result = asking.get(intent) ?? ask(intent).finally(() => asking.delete(intent))
    asking.set(intent, result)
    return result
  }

  async function autofillPasskey(signal?: AbortSignal): Promise<AuthResult> {
    const onChosen = (response: string): void =>
      void proofs.prove({
        intent: 'SIGN_IN',
        method: 'passkey',
        redeem: () => proofs.submit('SIGN_IN', { response }, calls),
      })
    const stopsBefore = stops
    const isOver = (): boolean => stops !== stopsBefore || signal?.aborted === true
    // A browser takes one request at a time, so this one gives way to every sign-in.
    const isFree = (): boolean =>
      store.loaded.canUsePasskeys && !isOver() && !/^(RESTORING|AUTHENTICAT)/.test(store.state.status)
    const stop = store.follow(isFree, () =>
      keepOffering(host, { challenge: () => optionsFor('SIGN_IN'), onChosen, atOnce: !store.state.error }),
    )
    signal?.addEventListener('abort', store.notify, { once: true })
    await store.until(({ status }) => status === 'AUTHENTICATED' || isOver())
    stop()
    return store.state.status === 'AUTHENTICATED' ? session.signedIn() : failure(cancelled())
  }

  return {
    signInWithPasskey: () => askOnce('SIGN_IN'),
    autofillPasskey,
    linkPasskey: () => askOnce('LINK'),
    confirmWithPasskey: () => askOnce('REAUTH'),
  }
}
