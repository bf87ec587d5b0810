import type { Settings } from '../../platform/config/settings.js'
import { isLocked, WriteConflict } from '../../platform/db/errors.js'
import { grouped } from '../../platform/db/grouped.js'
import { insertAll } from '../../platform/db/insert-all.js'
import type { Db, SessionsTable } from '../../platform/db/tables.js'
import { isTransactingFor, transactFor } from '../../platform/db/transact.js'
import { timeOrderedId } from '../../platform/secrets/random.js'
import { deliveriesOf, type Outbox } from '../deliveries/outbox.js'
import { consumeNonces } from '../nonces/nonces.js'
import { joinLinkIds, type Nameable, type Naming } from '../sessions/naming.js'
import { type Session, tokenExpiry, toSession } from '../sessions/session.js'
import { findRefusal } from './admission.js'
import { createUsers } from './create-users.js'
import { unpackMethods } from './linked-methods.js'
import { findMethods, identityKey, type StoredMethod } from './methods.js'
import type { Identity, Proof } from './proof.js'
import {
  contestsClaim,
  type ProvenMethod,
  provenChains,
  recordSigners,
  WalletIsClaimed,
} from './wallet-proofs.js'

export interface SignInRequest extends Proof {
  userAgent?: string
  /** Makes it a cookie session. */
  refreshHash?: string
}

interface CommittedSignIn {
  row: SessionsTable
  /** All that its first token needs. */
  session: Session & { externalId?: string }
  newUser: boolean
  /** The methods that the user had, for `unpackMethods`. */
  methods?: string | null
}

type Outcome = CommittedSignIn | Error
type Method = ProvenMethod['method'] & Nameable & Partial<Pick<StoredMethod, 'methods' | 'external_id'>>

interface CommitParts {
  settings: Settings
  outbox: Outbox
  naming: Naming
}

export type CommitSignIn = (request: SignInRequest) => Promise<CommittedSignIn>

/** Sign-ins that arrive together share one transaction. If it meets a lock or loses a race, each goes on alone. */
export function groupSignIns(db: Db, parts: CommitParts, clock: () => number): CommitSignIn {
  const together = grouped((requests: SignInRequest[]) =>
    db.transaction().execute((tx) => commitSignIns(tx, requests, parts, clock())),
  )

  async function alone(request: SignInRequest, owner: string): Promise<CommittedSignIn> {
    const [outcome] = await transactFor(db, owner, (tx) => commitSignIns(tx, [request], parts, clock()))
    if (outcome instanceof Error) throw outcome
    return outcome as CommittedSignIn
  }

  return (request) => {
    const owner = identityKey(request.identity)
    // Whoever is already waiting for a lock stays out of the groups.
    if (isTransactingFor(db, owner)) return alone(request, owner)
    return together(request).catch((error) =>
      isLocked(error) || error instanceof WriteConflict ? alone(request, owner) : Promise.reject(error),
    )
  }
}

/**
 * Uses up the nonces, finds or creates the users and opens the sessions of a group of sign-ins, in one
 * transaction and a few statements. A refused sign-in keeps its nonce.
 */
export async function commitSignIns(
  tx: Db,
  requests: SignInRequest[],
  parts: CommitParts,
  now: number,
): Promise<Outcome[]> {
  const known = await findMethods(tx, identitiesOf(requests))
  const refusals = await findRefusals(tx, requests, known)
  const unrefused = (): SignInRequest[] => requests.filter((request) => !refusals.has(request))

  const nonceIds = unrefused().map((request) => request.nonceId)
  const liveNonces = await consumeNonces(tx, nonceIds, now)
  for (const request of unrefused()) {
    // Taking it out of the set gives a nonce that is in the group twice to only one of its requests.
    if (!liveNonces.delete(request.nonceId)) refusals.set(request, request.alreadyUsed())
  }

  const newcomers = identitiesOf(unrefused()).filter((identity) => !known.has(identityKey(identity)))
  const { methods, listeners } = await createUsers(tx, newcomers, now)
  const created = new Map(methods.map((method) => [identityKey(method), method]))

  const methodOf = ({ identity }: SignInRequest): Method =>
    (known.get(identityKey(identity)) ?? created.get(identityKey(identity))) as Method
  const proven = unrefused().map((request) => ({ method: methodOf(request), identity: request.identity }))
  await recordSigners(tx, proven, now)

  const outcomes = requests.map(
    (request) => refusals.get(request) ?? openedBy(request, methodOf(request), parts, now),
  )
  const sessions = outcomes.flatMap((outcome) => (outcome instanceof Error ? [] : [outcome.row]))
  const changes = methods.map((method) => ({ type: 'user.created', userId: method.user_id, method }) as const)
  await insertAll(tx, [
    { table: 'user_auth', rows: methods },
    provenChains(proven),
    { table: 'sessions', rows: sessions },
    deliveriesOf(listeners, changes, now),
  ])
  if (listeners.length > 0) parts.outbox.announce()
  return outcomes
}

async function findRefusals(
  tx: Db,
  requests: SignInRequest[],
  known: Map<string, StoredMethod>,
): Promise<Map<SignInRequest, Error>> {
  const refusals = new Map<SignInRequest, Error>()
  const newcomers = new Set<string>()
  for (const request of requests) {
    const { identity } = request
    const key = identityKey(identity)
    const method = known.get(key)
    const refusal = method ? await findRefusal(tx, identity, method) : request.notLinked?.()
    if (refusal) refusals.set(request, refusal)
    else if (method && contestsClaim({ method, identity })) refusals.set(request, new WalletIsClaimed())
    // It goes on alone, to be judged against the account that the first one makes.
    else if (newcomers.has(key))
      refusals.set(request, new WriteConflict(new Error('a newcomer is here twice')))
    else if (!method) newcomers.add(key)
  }
  return refusals
}

function identitiesOf(requests: SignInRequest[]): Identity[] {
  return requests.map((request) => request.identity)
}

function openedBy(
  request: SignInRequest,
  method: Method,
  { settings, naming }: CommitParts,
  now: number,
): CommittedSignIn {
  const { type, identifier, wallet } = request.identity
  const newUser = method.methods === undefined
  const named = naming.choose(method.id, newUser ? [method] : unpackMethods(method.methods))
  const expiresAt = now + settings.sessionMaxAgeSeconds * 1000
  const row: SessionsTable = {
    id: timeOrderedId(request.sessionIdEnding),
    user_id: method.user_id,
    auth_id: method.id,
    auth_method: type,
    wallet: type === 'WEB3_WALLET' ? identifier : null,
    chain_id: wallet?.chainId ?? null,
    contract_proof: wallet?.contractProof ? JSON.stringify(wallet.contractProof) : null,
    user_agent: request.userAgent ?? null,
    created_at: now,
    expires_at: expiresAt,
    token_expires_at: request.refreshHash ? expiresAt : tokenExpiry(settings, expiresAt, now),
    refresh_hash: request.refreshHash ?? null,
    named_wallet_id: joinLinkIds(named),
  }
  return {
    row,
    session: { ...toSession(row, named), externalId: method.external_id ?? undefined },
    methods: method.methods,
    newUser,
  }
}
