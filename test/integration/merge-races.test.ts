import { setTimeout as sleep } from 'node:timers/promises'
import { decodeJwt } from 'jose'
import { beforeAll, describe, expect, test } from 'vitest'
import { createOutbox } from '../../src/server/core/deliveries/outbox.js'
import { setDisabled } from '../../src/server/core/users/set-disabled.js'
import { linkProof, newUser, offerLink, ownerOf, submitMerge } from '../support/merge.js'
import { DOMAIN, newDeployment } from '../support/process.js'
import { databases, startServer, type TestServer } from '../support/server.js'
import { newWallet, signedMessage, submit } from '../support/wallet.js'

const at = { domain: DOMAIN }
/** How long the rival waits, in ms, or with a minus the merge. Either may win any round. */
const HEAD_STARTS = [-12, -6, -3, -1, 0, 0, 1, 3, 6, 12, 20, 30]

describe.each(databases)('a merge on one of two replicas on %s', (kind) => {
  let one: TestServer
  let two: TestServer
  beforeAll(async () => {
    const settings = { ...newDeployment(kind), ACCOUNT_MERGE: 'on' }
    one = await startServer({ settings })
    two = await startServer({ settings })
    await one.db((db) =>
      db.insertInto('listeners').values({ name: 'webhook', max_backlog: 1000, dropped: 0 }).execute(),
    )
  })

  const codeOf = (result) => result.errorCode ?? 'ok'

  /** `prepare` gives the rival's call. `judge` gets both codes and who has the wallet in the end. */
  async function race(prepare, judge) {
    for (const headStart of HEAD_STARTS) {
      const [user, other] = [await newUser(one, at), await newUser(two, at)]
      const proof = await linkProof(one, user.token, other.wallet, at)
      const rival = await prepare(user, other)
      const [merge, result] = await Promise.all([
        sleep(Math.max(0, -headStart)).then(() => submitMerge(one, user.token, proof)),
        sleep(Math.max(0, headStart)).then(rival),
      ])
      const events = await one.db((db) =>
        db
          .selectFrom('deliveries')
          .select('data')
          .where('type', '=', 'user.merged')
          .where('user_id', '=', user.id)
          .execute(),
      )
      const owner = await ownerOf(one, other.address)
      await judge({
        codes: `${codeOf(merge)} ${codeOf(result)}`,
        owner,
        user,
        other,
        result,
        merges: events.length,
      })
    }
  }

  /** A judge that takes each possible pair of codes, with the wallet's owner and the number of events. */
  const oneOf = (outcomes) => (round) =>
    expect(outcomes(round)).toContainEqual([round.codes, round.owner, round.merges])

  test('against the same merge the other way round, one account is left with both wallets', () =>
    race(
      async (user, other) => {
        const proof = await linkProof(two, other.token, user.wallet, at)
        return () => submitMerge(two, other.token, proof)
      },
      async (round) => {
        const { user, other, owner } = round
        oneOf(() => [
          ['ok UNAUTHORIZED', user.id, 1],
          ['ok NONCE_INVALID', user.id, 1],
          ['UNAUTHORIZED ok', other.id, 0],
          ['NONCE_INVALID ok', other.id, 0],
        ])(round)
        expect(await ownerOf(one, user.address)).toBe(owner)
      },
    ))

  test("against a third user's merge, one gets the wallet", () => {
    let third: Awaited<ReturnType<typeof newUser>>
    return race(
      async (_, other) => {
        third = await newUser(two, at)
        const proof = await linkProof(two, third.token, other.wallet, at)
        return () => submitMerge(two, third.token, proof)
      },
      oneOf(({ user }) => [
        ['ok IDENTITY_IN_USE', user.id, 1],
        ['IDENTITY_IN_USE ok', third.id, 0],
      ]),
    )
  })

  test('against a link to the other account, no method is lost', () =>
    race(
      async (_, other) => {
        const proof = await linkProof(two, other.token, newWallet(), at)
        return () => offerLink(two, other.token, proof)
      },
      oneOf(({ user, other }) => [
        ['ok UNAUTHORIZED', user.id, 1],
        ['ok NONCE_INVALID', user.id, 1],
        ['IDENTITY_IN_USE ok', other.id, 0],
      ]),
    ))

  test('against disabling the other account, a disabled one stays', () =>
    race(
      (_, other) => () =>
        two
          .db((db) =>
            setDisabled({ db, clock: Date.now, outbox: createOutbox(Date.now) }, { id: other.id }, true),
          )
          .then(
            ({ changed }) => (changed ? {} : { errorCode: 'NOT_FOUND' }),
            ({ code }) => ({ errorCode: code }),
          ),
      oneOf(({ user, other }) => [
        ['ok NOT_FOUND', user.id, 1],
        ['IDENTITY_IN_USE ok', other.id, 0],
      ]),
    ))

  test('against deleting the other account, it ends once', () =>
    race(
      (_, other) => () => two.deleteAccount(other.token),
      // A deletion takes the nonces for its wallet with it.
      oneOf(({ user }) => [
        ['ok UNAUTHORIZED', user.id, 1],
        ['NONCE_INVALID ok', undefined, 0],
      ]),
    ))

  test("against deleting the user's own account, the other is untouched or goes too", () =>
    race(
      (user) => () => two.deleteAccount(user.token),
      oneOf(({ other }) => [
        ['ok ok', undefined, 1],
        ['UNAUTHORIZED ok', undefined, 1],
        ['UNAUTHORIZED ok', other.id, 0],
        ['NONCE_INVALID ok', other.id, 0],
      ]),
    ))

  test('against a sign-in with that wallet, no session of the ended account lives on', () =>
    race(
      async (_, other) => {
        const signed = await signedMessage(two, other.wallet, at)
        return () => submit(two, signed)
      },
      async ({ codes, owner, user, result: { token } }) => {
        expect([codes, owner]).toEqual(['ok ok', user.id])
        expect((await one.validate(token)).valid).toBe(decodeJwt(token).userId === user.id)
      },
    ))
})
