import { type FormEvent, type ReactElement, useEffect, useId, useState } from 'react'
import { AppLogo } from '../src/branding.js'
import { page } from '../src/environment.js'
import { Alert, Button, Hint } from '../ui/controls.js'
import { auth, holdKey, signInAnew, takesKey } from './credentials.js'
import { type AdminError, request } from './request.js'
import { VIEWER } from './use-query.js'

interface DoorProps {
  refusal: AdminError
  /** Asks again who this is. */
  check(): Promise<void>
}

/** What anyone but an admin sees. */
export function Door({ refusal, check }: DoorProps): ReactElement {
  const lacksRole = refusal.code === 'ROLE_REQUIRED'
  useEffect(() => {
    document.title = `Admin · ${page.appName}`
  }, [])

  return (
    <main className="centered">
      <div className="siwegate-card door" data-step="choose">
        <div className="siwegate-lead">
          <div className="siwegate-picture">
            <AppLogo />
          </div>
          <h1 className="siwegate-title">
            <bdi>{page.appName}</bdi> admin
          </h1>
          {refusal.code === 'UNAUTHORIZED' && (
            <Hint>{auth ? 'Sign in with an admin’s account.' : 'Enter the server’s ADMIN_API_KEY.'}</Hint>
          )}
        </div>
        {lacksRole && (
          <>
            <Alert calm>You are signed in, but this account is not an admin.</Alert>
            <Hint>
              An admin signs in with the wallet or address that gives the role. Another way into the same
              account does not count.
            </Hint>
          </>
        )}
        {!refusal.locksOut && (
          <>
            <Alert>{refusal.message}</Alert>
            <Button look="primary" onClick={check}>
              Try again
            </Button>
          </>
        )}
        {refusal.locksOut && auth && (
          <Button look="primary" onClick={signInAnew}>
            {lacksRole ? 'Use another account' : 'Sign in'}
          </Button>
        )}
        {takesKey && (auth || !refusal.locksOut) && <p className="siwegate-divider">or</p>}
        {takesKey && <KeyForm primary={!auth && refusal.locksOut} onAccepted={check} />}
      </div>
    </main>
  )
}

function KeyForm({ primary, onAccepted }: { primary: boolean; onAccepted(): Promise<void> }): ReactElement {
  const id = useId()
  const [key, setKey] = useState('')
  const [pending, setPending] = useState(false)
  const [problem, setProblem] = useState<string>()

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault()
    // As it was copied from a settings file, too.
    const given = key.trim().replace(/^ADMIN_API_KEY=/, '')
    const wrong = 'That is not this server’s API key.'
    // A header can hold nothing else, and no key does.
    if (!/^[ -~]+$/.test(given)) return setProblem(wrong)
    setPending(true)
    setProblem(undefined)
    try {
      await request(VIEWER, {}, given)
      holdKey(given)
      await onAccepted()
    } catch (thrown) {
      const error = thrown as AdminError
      setProblem(error.locksOut ? wrong : error.message)
    }
    setPending(false)
  }

  return (
    <form className="siwegate-stack" onSubmit={submit}>
      <label htmlFor={id}>API key</label>
      <input
        id={id}
        className="siwegate-input"
        type="password"
        autoComplete="off"
        required
        value={key}
        aria-invalid={problem !== undefined}
        aria-describedby={`${id}-hint`}
        onChange={({ target }) => setKey(target.value)}
      />
      <Alert>{problem}</Alert>
      <Button type="submit" look={primary ? 'primary' : 'plain'} busy={pending}>
        Open with the key
      </Button>
      <Hint id={`${id}-hint`}>The key is kept only until you close this tab.</Hint>
    </form>
  )
}
