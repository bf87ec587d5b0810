import type { ReactElement } from 'react'
import { ICON_FRAME, ICONS, type IconName, methodPicture, STROKE } from '../../src/shared/pictures/icons.js'

export function Icon({ name }: { name: IconName }): ReactElement {
  return (
    <svg aria-hidden="true" data-icon={name} {...ICON_FRAME} {...STROKE}>
      <path d={ICONS[name]} />
    </svg>
  )
}

export function MethodIcon({ type }: { type: string }): ReactElement {
  const picture = methodPicture(type)
  if (typeof picture === 'string') return <Icon name={picture} />
  return (
    <svg aria-hidden="true" {...ICON_FRAME} viewBox={`0 0 ${picture.size} ${picture.size}`}>
      {picture.paths.map(([fill, outline]) => (
        <path key={outline} fill={fill} d={outline} />
      ))}
    </svg>
  )
}
