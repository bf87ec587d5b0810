import { AuthError } from '../../../shared/errors.js'
import { OAUTH_PROVIDER_NAMES, type OAuthProvider } from '../../../shared/method-types.js'

const TITLES: Record<OAuthProvider, string> = { ...OAUTH_PROVIDER_NAMES, OIDC: 'The single sign-on service' }

const ADVICE = {
  denied: 'did not get your consent, so nothing was changed. Try again, or choose another way.',
  unavailable: 'is unavailable. Try again shortly.',
  refused: 'refused the sign-in. Try again; if it keeps happening, tell the owner of this site.',
  unpaid: 'cannot be used on this site at present. Choose another way, or tell the owner of this site.',
  invalid: 'gave an answer that could not be verified. If it keeps happening, tell the owner of this site.',
}

const LOGGABLE = /^(?:[a-z_-]{1,40}|(?:[A-Z][a-z]{2,15} ?){1,4}|\d{1,6})$/

/** What went wrong at a provider. The message is logged, so it holds no URL, body or description of theirs. */
export class ProviderFailure extends Error {
  override readonly name: string = 'ProviderFailure'
  readonly kind: keyof typeof ADVICE

  constructor(kind: keyof typeof ADVICE, message: string) {
    super(message)
    this.kind = kind
  }
}

/** Runs `work`, and puts a ProviderFailure in words for the user. */
export async function explainingFailure<T>(name: OAuthProvider, work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof ProviderFailure)) throw error
    throw new AuthError('OAUTH_PROVIDER_ERROR', `${TITLES[name]} ${ADVICE[error.kind]}`, {
      cause: new Error(`${name}: ${error.message}`),
    })
  }
}

/** A code such as invalid_client or client-not-enrolled, or a title such as CreditsDepleted. Anything freer could repeat a code or a secret. */
export function loggableCode(code: unknown): string {
  return LOGGABLE.test(String(code)) ? String(code) : 'an unknown error'
}
