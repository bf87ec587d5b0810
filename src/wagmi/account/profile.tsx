import type { ReactElement } from 'react'
import type { User } from '../../client/api/api-types.js'
import { useAuthContext } from '../auth-context.js'
import { Button, Hint } from '../controls.js'
import { MethodIcon } from '../icons/method-icon.js'
import { useInternals } from '../internals.js'
import { describeMethod, namingMethods } from '../labels.js'
import { useTexts } from '../texts/texts-provider.js'
import { Address } from './address.js'

/** Who is signed in, and the way out, which does not wait for the account to load. */
export function Profile({ user }: { user: User | null }): ReactElement {
  const { walletAddress, solanaAddress, logout } = useAuthContext()
  const type = useInternals().state.session?.method ?? ''
  const texts = useTexts()
  const methods = namingMethods(user?.authMethods ?? [])
  const method = methods.find((other) => other.type === type) ?? methods[0]
  const shown = type === 'SOLANA_WALLET' ? solanaAddress : (walletAddress ?? solanaAddress)
  const address = shown && <Address address={shown} />
  const ensName = shown === user?.web3Wallet && user?.ensName

  return (
    <div className="siwegate-section siwegate-profile">
      <span className="siwegate-badge">
        <MethodIcon type={type} />
      </span>
      <div>
        <strong>
          {ensName || address || (method && <bdi className="siwegate-name">{describeMethod(method)}</bdi>)}
        </strong>
        <Hint>{ensName ? address : texts.signedInWith(texts.methodName(type))}</Hint>
      </div>
      <Button onClick={logout}>{texts.logOut}</Button>
    </div>
  )
}
