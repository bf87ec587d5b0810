import { retryUndelivered } from '../../server/core/deliveries/retry-delivery.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { counted } from '../format.js'

export async function retryWebhooks({ shell, output }: Invocation): Promise<Change> {
  const retried = await changeUsers({ shell, output }, retryUndelivered)
  await output.result({ retried }, `Made ${counted(retried, 'event')} due now.`)
  return { retried }
}
