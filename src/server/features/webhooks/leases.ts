import type { Db } from '../../platform/db/tables.js'
import { transact } from '../../platform/db/transact.js'
import { type Claimed, renew } from './queue.js'

const RENEW_MS = 1000

/** Keeps claims alive for as long as the process runs. */
export interface Leases {
  hold(delivery: Claimed): void
  letGo(delivery: Claimed): void
}

export function createLeases(db: Db): Leases {
  const held = new Set<Claimed>()
  let timer: NodeJS.Timeout | undefined

  async function renewAll(): Promise<void> {
    // A lease that lapses costs a second delivery at worst, and the sender reports an outage when it stores its outcomes.
    if (held.size > 0) await transact(db, (tx) => renew(tx, [...held])).catch(() => {})
    timer = held.size > 0 ? timer?.refresh() : undefined
  }

  return {
    hold(delivery) {
      held.add(delivery)
      timer ??= setTimeout(renewAll, RENEW_MS).unref()
    },
    letGo: (delivery) => void held.delete(delivery),
  }
}
