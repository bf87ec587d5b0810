import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { simpleParser } from 'mailparser'
import { SMTPServer } from 'smtp-server'
import { cleanUpLater } from './clean-up.js'

interface Received {
  recipients: string[]
  from?: string
  subject: string
  text?: string
  html: string | false
}

/** A real SMTP server on loopback that needs a password and keeps what it receives. */
export async function startSmtp() {
  const mails: Received[] = []
  const state = { refusing: false, recipientError: '' }
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onAuth: ({ username, password }, _session, done) =>
      password === 'p@ss' ? done(null, { user: username }) : done(new Error('Wrong password')),
    onRcptTo: (_address, _session, done) =>
      done(state.recipientError ? new Error(state.recipientError) : undefined),
    async onData(stream, { envelope }, done) {
      const { from, subject = '', text, html } = await simpleParser(stream)
      if (state.refusing) return done(new Error(`Refused "${subject}" for <${envelope.rcptTo[0].address}>`))
      mails.push({
        recipients: envelope.rcptTo.map(({ address }) => address),
        from: from?.text,
        subject,
        text,
        html,
      })
      done()
    },
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  cleanUpLater(() => new Promise<void>((resolve) => server.close(resolve)))
  const { port } = server.server.address() as AddressInfo
  const settings = { SMTP_URL: `smtp://user:p%40ss@127.0.0.1:${port}`, MAIL_FROM: 'Mint <login@example.com>' }
  return { mails, state, settings }
}
