import type { ReactElement } from 'react'
import { ICON_FRAME, ICONS, type IconName, STROKE } from '../../shared/pictures/icons.js'
import type { LogoArt } from '../../shared/pictures/logo-art.js'

export function Icon({ name }: { name: IconName }): ReactElement {
  return (
    <svg aria-hidden="true" data-icon={name} {...ICON_FRAME} {...STROKE}>
      <path d={ICONS[name]} />
    </svg>
  )
}

export function Logo({ art: { size, paths } }: { art: LogoArt }): ReactElement {
  return (
    <svg aria-hidden="true" {...ICON_FRAME} viewBox={`0 0 ${size} ${size}`}>
      {paths.map(([fill, outline]) => (
        <path key={outline} fill={fill} d={outline} />
      ))}
    </svg>
  )
}

/** The picture that a wallet gives of itself, if it gives one. */
export function WalletIcon({ src }: { src: string | undefined }): ReactElement {
  if (!src) return <Icon name="wallet" />
  return <img className="siwegate-icon" src={src.trim()} alt="" width={20} height={20} />
}
