import type { ReactNode } from 'react'
import { useOnDemand } from './use-on-demand.js'

interface OnDemandPartProps<Module> {
  load(): Promise<Module>
  loading?: ReactNode
  children(module: Module): ReactNode
}

/** A part that is downloaded when it shows. If that fails, it says so and does not crash the app. */
export function OnDemandPart<Module>({ load, loading, children }: OnDemandPartProps<Module>): ReactNode {
  const [module, { error }] = useOnDemand(load)
  if (module) return children(module)
  if (!error) return loading
  return (
    <p className="siwegate siwegate-alert" role="alert">
      {error}
    </p>
  )
}
