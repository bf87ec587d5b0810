import type { ReactElement } from 'react'
import type { User } from '../../client/api/api-types.js'
import { Hint } from '../controls.js'
import { MethodIcon } from '../icons/method-icon.js'
import { describeMethod } from '../labels.js'
import { useTexts } from '../texts/texts-provider.js'
import { Address } from './address.js'
import { ConfirmButton } from './confirm-button.js'
import type { AuthAccount } from './use-auth-account.js'

export function MethodList({ account, user }: { account: AuthAccount; user: User }): ReactElement {
  const texts = useTexts()
  return (
    <ul className="siwegate-list">
      {user.authMethods.map((method) => {
        const { id, type, identifier } = method
        const name = describeMethod(method)
        // "Chrome, Linux" alone would not read as a way in.
        const inSentence = type === 'PASSKEY' ? `${texts.methodName(type)} (${name})` : name
        const isWallet = type === 'WEB3_WALLET'
        return (
          <li key={id} data-method={type}>
            <span className="siwegate-badge">
              <MethodIcon type={type} />
            </span>
            <div>
              <strong>
                {(isWallet && identifier === user.web3Wallet && user.ensName) || texts.methodName(type)}
              </strong>
              <Hint>
                {isWallet || type === 'SOLANA_WALLET' ? (
                  <Address address={identifier} />
                ) : (
                  <bdi className="siwegate-name" title={identifier}>
                    {name}
                  </bdi>
                )}
              </Hint>
            </div>
            {user.authMethods.length > 1 && (
              <ConfirmButton
                inRow
                label={texts.remove}
                title={texts.removeMethod(inSentence)}
                question={texts.removeWarning(inSentence)}
                confirmLabel={texts.confirmRemove}
                onConfirm={() => account.unlink(id)}
              />
            )}
          </li>
        )
      })}
    </ul>
  )
}
