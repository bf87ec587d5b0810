import { type ReactElement, type ReactNode, useEffect, useState } from 'react'
import type { User } from '../../client/api/api-types.js'
import type { RoleResult } from '../../client/state/auth-result.js'
import type { Texts } from '../../shared/english.js'
import { Button, classNames, Status } from '../controls.js'
import { Icon } from '../icons/icon.js'
import { keepFocus } from '../keep-focus.js'
import { Step } from '../sign-in/step.js'
import { useTexts } from '../texts/texts-provider.js'
import { AnotherWallet } from './another-wallet.js'
import { NeedsList } from './needs-list.js'
import { useRoleCheck } from './use-role-check.js'

/** The server has no such role, no roles at all or no way to read a chain. Waiting does not help. */
const NOT_SET_UP = ['NOT_FOUND', 'INVALID_INPUT', 'RPC_NOT_CONFIGURED']

export interface RefusalOptions {
  /** Shown in place of our card to a user who lacks the role. It is not shown while that cannot be told. */
  refusal?: ReactNode
  /** Opens the app's own wallet dialog, for adding a wallet. */
  onChooseWallet?: (() => void) | undefined
  /** For the card. */
  className?: string
}

interface RoleRefusalProps extends RefusalOptions {
  role: string
  user: User
  loading: ReactNode
}

/** For a user whose known roles lack this one. Once the server grants it they have it, and this is gone. */
export function RoleRefusal(props: RoleRefusalProps): ReactElement {
  const { role, user, loading, refusal, onChooseWallet, className } = props
  const texts = useTexts()
  const { result, asked, checkAgain } = useRoleCheck(role)
  /** Mounted from the first tap on. Before it, the page's own account panel is left alone. */
  const [adding, setAdding] = useState(false)
  const fault = NOT_SET_UP.includes(result?.errorCode ?? '') && result?.error

  useEffect(() => {
    if (fault) console.warn(`siwegate: ${fault}`)
  }, [fault])

  if (!result || (result.granted && !adding)) return <>{loading}</>
  if (result.success && refusal !== undefined) return <>{refusal}</>
  const { success, needs = [] } = result
  const [title, message] = words(result, Boolean(fault), texts)
  const canAdd = needs.length > 0

  return (
    <div
      className={classNames('siwegate-card', className)}
      data-role-check={success ? 'refused' : 'failed'}
      ref={keepFocus}
    >
      <Step picture={<Icon name={success ? 'key' : 'pause'} />} title={title} message={message}>
        {canAdd && <NeedsList needs={needs} />}
        {adding && <AnotherWallet user={user} onChooseWallet={onChooseWallet} />}
        {!adding && canAdd && (
          <Button look="primary" onClick={() => setAdding(true)}>
            {texts.addAnotherWallet}
          </Button>
        )}
        <Button busy={asked === 'waiting'} onClick={checkAgain}>
          {success ? texts.checkAgain : texts.tryAgain}
        </Button>
        <Status>{asked === 'answered' && (success ? texts.stillNoAccess : texts.stillNotChecked)}</Status>
      </Step>
    </div>
  )
}

function words({ needs }: RoleResult, fault: boolean, texts: Texts): [title: string, message: string] {
  if (!needs) return [texts.notChecked, fault ? texts.accessNotSetUp : texts.checkLater]
  return [texts.noAccess, needs.length > 0 ? texts.youNeed(needs.length) : texts.nobodyHasAccess]
}
