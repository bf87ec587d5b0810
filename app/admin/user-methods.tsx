import { type ReactElement, useState } from 'react'
import { checksummed } from '../ui/address.js'
import { Button, Hint } from '../ui/controls.js'
import { type Action, Confirmation } from './confirmation.js'
import { CopyButton } from './copy-button.js'
import { methodName, Time, UserText } from './format.js'
import { MethodIcon } from './icons.js'
import { Panel } from './parts.js'
import { useConsole } from './use-query.js'
import { type Method, shortName, type User } from './user.js'

export function UserMethods({ user }: { user: User }): ReactElement {
  return (
    <Panel title="Sign-in methods">
      {user.authMethods.length === 0 && <Hint>None. Nobody can sign in to this account.</Hint>}
      <ul className="siwegate-list">
        {user.authMethods.map((method) => (
          <MethodItem key={method.id} user={user} method={method} />
        ))}
      </ul>
    </Panel>
  )
}

function MethodItem({ user, method }: { user: User; method: Method }): ReactElement {
  const { viewer } = useConsole()
  const [asking, setAsking] = useState(false)
  const { type, identifier, label, chains, onHold, createdAt } = method
  const whole = type === 'WEB3_WALLET' ? checksummed(identifier) : identifier
  // An import does not say whether a wallet is a key or a contract.
  const isContract = Boolean(chains?.length) && user.externalId === null
  return (
    <li>
      <span className="siwegate-badge">
        <MethodIcon type={type} />
      </span>
      <div>
        <strong>{isContract ? 'Contract wallet' : methodName(type)}</strong>
        {label && label !== identifier && <UserText className="label" text={label} />}
        <p>
          <UserText className="code" text={whole} />
          <CopyButton text={whole} name={shortName(method)} />
        </p>
        <Hint>
          Added <Time at={createdAt} />
          {chains?.length
            ? ` · Proven on chain ${chains.map((chain) => chain.split(':')[1]).join(', ')}`
            : ''}
          {onHold && ' · On hold until the user adds it again'}
        </Hint>
      </div>
      <Button
        aria-label={`Remove ${shortName(method)}`}
        aria-haspopup="dialog"
        onClick={() => setAsking(true)}
      >
        Remove
      </Button>
      {asking && (
        <Confirmation
          action={removal(user, method, viewer.userId === user.id)}
          onClose={() => setAsking(false)}
        >
          <MethodIcon type={type} />
          <UserText
            className="code"
            text={type === 'WEB3_WALLET' || type === 'SOLANA_WALLET' ? whole : shortName(method)}
          />
        </Confirmation>
      )}
    </li>
  )
}

function removal(user: User, { id, onHold }: Method, isOwn: boolean): Action {
  const consequence =
    'It will no longer open this account, and the sessions that depend on it end. Only the user can add it again.'
  const own = isOwn ? ' This is your own account, so you may be logged out, or no longer be an admin.' : ''
  return {
    field: `removeMethod(id: ${JSON.stringify(id)})`,
    override: {
      field: `removeMethod(id: ${JSON.stringify(id)}, force: true)`,
      codes: ['LAST_AUTH_METHOD', 'SIGN_IN_REFUSED', 'RPC_UNAVAILABLE'],
    },
    name: 'Remove method',
    question: `Remove this method from user ${user.id}?`,
    consequence: onHold
      ? 'It is on hold, and opens nothing. The user can still add it again.'
      : consequence + own,
    notice: `The method is removed from user ${user.id}.`,
  }
}
