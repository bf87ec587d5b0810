import { setTimeout as sleep } from 'node:timers/promises'
import { AuthError } from '../../../../shared/errors.js'
import { createAllowance, type Rate } from '../../../platform/chains/allowance.js'
import { byAsset, halves, pack } from './pack.js'
import { type Answer, type Costly, newStranger, type Outcome, type Question } from './read-amounts.js'

const RESENDS: Rate = { burst: 16, everyMs: 250 }

export interface LaneOptions {
  /** One call. An outage throws. */
  read(questions: Question[]): Promise<Outcome[]>
  /** How often the waiting questions leave. */
  pace: Rate
  /** For a turn to send again what a call left undone. */
  maxWaitMs: number
}

export type Lane = (question: Question) => Promise<Answer | Costly>

interface Pending extends Question {
  resolve(outcome: Answer | Costly): void
  reject(error: unknown): void
}

/** Questions that come at about the same time leave together, at a pace that does not grow with the crowd. */
export function createLane({ read, pace, maxWaitMs }: LaneOptions): Lane {
  const now = (): number => performance.now()
  const [departures, resends] = [createAllowance(pace, now), createAllowance(RESENDS, now)]
  const waiting: Pending[] = []

  function depart(): void {
    for (const call of pack(waiting.splice(0))) void settle(call, read)
  }

  async function readAgain(questions: Question[]): Promise<Outcome[]> {
    const waitMs = resends(maxWaitMs)
    if (waitMs === undefined) throw new AuthError('RPC_UNAVAILABLE', 'Too many reads are waiting.')
    await sleep(waitMs)
    return read(questions)
  }

  /** What a call leaves undone goes again in halves, until the cause stands alone. */
  async function settle(call: Pending[], send: typeof read, assetWorks = false): Promise<void> {
    try {
      const left: Pending[] = []
      for (const [index, outcome] of (await send(call)).entries()) {
        const pending = call[index] as Pending
        if (outcome === 'not run') left.push(pending)
        else pending.resolve(outcome)
      }
      const stuck = left.length === call.length && byAsset(left).length === 1
      const cause = stuck ? await findCause(left, assetWorks) : undefined
      if (cause) for (const { resolve } of left) resolve(cause)
      else for (const half of halves(left)) void settle(half, readAgain, assetWorks || stuck)
    } catch (error) {
      for (const { reject } of call) reject(error)
    }
  }

  /** If the asset fails for a stranger's wallet too, halving would only fail each user in turn. */
  async function findCause(stuck: Question[], assetWorks: boolean): Promise<Costly | undefined> {
    const { asset } = stuck[0] as Question
    if (!assetWorks && typeof (await readAgain([{ asset, wallets: [newStranger()] }]))[0] === 'string')
      return 'costly asset'
    return stuck.length === 1 ? 'costly wallet' : undefined
  }

  return (question) =>
    new Promise((resolve, reject) => {
      if (waiting.length === 0) setTimeout(depart, departures(Number.POSITIVE_INFINITY))
      waiting.push({ ...question, resolve, reject })
    })
}
