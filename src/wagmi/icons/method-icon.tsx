import type { ReactElement } from 'react'
import { methodPicture } from '../../shared/pictures/icons.js'
import { Icon, Logo } from './icon.js'

export function MethodIcon({ type }: { type: string }): ReactElement {
  const picture = methodPicture(type)
  return typeof picture === 'string' ? <Icon name={picture} /> : <Logo art={picture} />
}
