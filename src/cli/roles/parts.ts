import type { ChainParts } from '../../server/features/roles/holdings/open-sender.js'
import type { RuleSources } from '../../server/features/roles/load-rules.js'
import type { ServerSettings } from '../../server/load-settings.js'
import { identifiersInUse } from '../../server/methods/index.js'
import { createLogger } from '../../server/platform/observability/logger.js'

/** With no log: a command prints its own findings. */
export function rolePartsFor(settings: ServerSettings): RuleSources & ChainParts {
  return {
    settings,
    identifiers: identifiersInUse(settings),
    fetch,
    clock: Date.now,
    logger: createLogger('silent'),
  }
}
