import { toUserReference } from '../../server/core/users/reference.js'
import { releaseWallet } from '../../server/core/users/release-wallet.js'
import { WRITTEN_IDENTIFIERS } from '../../server/methods/index.js'
import { AuthError } from '../../shared/errors.js'
import { quote } from '../../shared/quote.js'
import { changeUsers } from '../change-users.js'
import type { Change, Invocation } from '../command.js'
import { CommandError } from '../failure.js'
import { counted } from '../format.js'

export async function releaseAddress({ argument = '', options, shell, output }: Invocation): Promise<Change> {
  const address = parseAddress(argument)
  const deleteAccount = options['delete-account'] === true
  const release = await changeUsers({ shell, output }, (parts) =>
    releaseWallet(parts, address, { deleteAccount }).catch(explain),
  )
  const from = release.accountDeleted ? `, deleted user ${release.id}` : ` from user ${release.id}`
  await output.result(
    release,
    `Released ${address}${from} and ended ${counted(release.sessionsEnded, 'session')}.`,
  )
  return { userId: release.id, sessionsEnded: release.sessionsEnded }
}

function parseAddress(given: string): string {
  const reference = toUserReference(given, WRITTEN_IDENTIFIERS)
  if (reference && 'type' in reference && reference.type === 'WEB3_WALLET') return reference.identifier
  throw new CommandError('USAGE', `${quote(given)} is not a wallet address.`)
}

function explain(error: unknown): never {
  if (!(error instanceof AuthError)) throw error
  if (error.code === 'LAST_AUTH_METHOD') {
    throw new CommandError('CONFLICT', `${error.message} Add --delete-account to delete that account too.`)
  }
  throw error.code === 'IDENTITY_IN_USE' ? new CommandError('CONFLICT', error.message) : error
}
