import { AuthError } from '../../../shared/errors.js'
import type { PurposeArgs } from '../../core/accounts/entrance.js'
import type { Proof } from '../../core/accounts/proof.js'
import type { Call } from '../../core/interfaces/operation.js'
import type { SignInMethod } from '../../core/interfaces/sign-in-method.js'
import type { Intent } from '../../core/nonces/intent.js'
import { readEmail, toMailbox } from './address.js'
import { eraseCounters } from './limits.js'
import { createMailer, type Mailer } from './mailer.js'
import type { EmailCode } from './prove-email.js'
import { type EmailSettings, readEmailSettings } from './settings.js'

export interface EmailOptions {
  /** Turns email sign-in on, in place of SMTP_URL. */
  mailer?: Mailer
}

export const emailMethod: SignInMethod<EmailSettings, EmailOptions> = {
  identifier: { type: 'EMAIL', description: 'an email address', normalize: toMailbox, read: readEmail },
  readSettings: readEmailSettings,

  open({ settings, clock, db, secrets, nonces, entrance }, options) {
    const mailer = options.mailer ?? createMailer(settings)
    const parts = { settings, clock, db, secrets, nonces }

    function requireMailer(): Mailer {
      if (mailer) return mailer
      throw new AuthError(
        'METHOD_NOT_CONFIGURED',
        'Email sign-in is off: the server has no SMTP_URL and MAIL_FROM.',
      )
    }

    async function prove({ args }: Call<EmailCode>, intent: Intent): Promise<Proof> {
      requireMailer()
      return (await import('./prove-email.js')).proveEmail(parts, args, intent)
    }

    return {
      types: ['EMAIL'],
      isOn: () => mailer !== undefined,
      config: { email: mailer !== undefined },
      mutations: {
        sendEmailVerificationCode: {
          perMinute: 10,
          gives: 'outcome',
          async run(call: Call<{ email: string } & PurposeArgs>) {
            const intent = await entrance.intentOf(call)
            const mailer = requireMailer()
            return (await import('./send-code.js')).sendEmailCode(parts, mailer, call.args.email, intent)
          },
        },
        authenticateWithEmail: entrance.signInWith(prove),
        linkEmail: entrance.linkWith(prove),
      },
      erase: (tx, email) => eraseCounters(tx, secrets, email),
    }
  },
}
