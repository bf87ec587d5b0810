import { readFileSync } from 'node:fs'
import { decodeJwt } from 'jose'
import pg from 'pg'
import { toHex } from 'viem'
import { privateKeyToAccount } from 'viem/accounts'
import { expect, inject, test } from 'vitest'
import { createOutbox, signInByEmail } from '../support/email.js'
import { accountRows, addressNumber, importCsv } from '../support/import.js'
import { queryPostgres } from '../support/postgres.js'
import { newDatabase, startServer } from '../support/server.js'
import { signIn } from '../support/wallet.js'

/** Runs the query under that heading of the doc on a database made by `setUp`, and imports its answer. */
async function importBy(heading: string, setUp: string) {
  const doc = readFileSync('docs/import.md', 'utf8')
  const [, query] = /```sql\n([^`]*)/.exec(doc.slice(doc.indexOf(`### ${heading}`)))
  const name = heading.replaceAll(' ', '_').toLowerCase()
  await queryPostgres(inject('postgresUrl'), `create database ${name}`)
  // Values stay in PostgreSQL's own spelling, as psql prints them.
  const types = { getTypeParser: () => String }
  const client = new pg.Client({ connectionString: new URL(name, inject('postgresUrl')).href, types })
  await client.connect()
  await client.query(setUp)
  const { fields, rows } = await client.query({ text: query, rowMode: 'array' }).finally(() => client.end())

  const env = newDatabase('sqlite')
  const { data } = await importCsv(env, [fields.map((field) => field.name), ...rows].map(String))
  return { env, data, ...(await accountRows(env)) }
}

const described = (methods) =>
  methods.map(({ user_id, type, identifier }) => `${user_id} ${type} ${identifier}`)

test("Better Auth's users keep their accounts, and no unproven email address becomes a way in", async () => {
  const dump = readFileSync('test/fixtures/import/better-auth.sql', 'utf8')
  const { env, data, users, methods, chains } = await importBy('Better Auth', dump)
  const wallets = [1, 2, 3].map((key) => privateKeyToAccount(toHex(key, { size: 32 })))
  expect(described(methods)).toEqual([
    ...wallets.map(({ address }, index) => `${index + 1} WEB3_WALLET ${address.toLowerCase()}`),
    '4 EMAIL ada@example.com',
  ])
  expect(chains.map(({ chain_id }) => chain_id)).toEqual([1, 8453, 8453, 1])
  expect(data).toMatchObject({ noWayIn: 1, leftOut: { credential: 2 } })
  expect(new Date(users[0].created_at).toISOString()).toBe('2026-12-19T19:00:41.548Z')

  const mailer = createOutbox()
  const server = await startServer({ settings: env, mailer })
  const oldIdOf = (name: string) => new RegExp(`"user" VALUES \\('(\\w+)', '${name}'`).exec(dump)[1]
  for (const wallet of wallets)
    expect(decodeJwt((await signIn(server, wallet)).token).external_id).toBe(oldIdOf(wallet.address))
  expect(decodeJwt((await signInByEmail(server, mailer, 'ada@example.com')).token).external_id).toBe(
    oldIdOf('Ada'),
  )
})

test('Better Auth on Drizzle gives the same users from its names in snake case', async () => {
  const dump = readFileSync('test/fixtures/import/better-auth.sql', 'utf8').replace(/"\w+"/g, (name) =>
    name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
  )
  const { data, methods, chains } = await importBy('Better Auth on Drizzle', dump)
  expect(methods.map(({ type }) => type)).toEqual(['WEB3_WALLET', 'WEB3_WALLET', 'WEB3_WALLET', 'EMAIL'])
  expect(methods[3].identifier).toBe('ada@example.com')
  expect(chains.map(({ chain_id }) => chain_id)).toEqual([1, 8453, 8453, 1])
  expect(data).toMatchObject({ users: 4, noWayIn: 1, leftOut: { credential: 2 } })
})

test("QuickDapp's query runs on tables like its own", async () => {
  const { data, users, methods } = await importBy(
    'QuickDapp',
    `create table users (id int, disabled boolean, created_at timestamptz default now());
     create table user_auth (id serial, user_id int, auth_type text, auth_identifier text);
     insert into users values (5, false), (6, true);
     insert into user_auth (user_id, auth_type, auth_identifier) values
       (5, 'WEB3_WALLET', '${addressNumber(1)}'), (6, 'email', 'a@example.com'), (5, 'github', '9'), (5, 'tiktok', 't')`,
  )
  expect(described(methods)).toEqual([
    `1 WEB3_WALLET ${addressNumber(1)}`,
    '1 GITHUB 9',
    '2 EMAIL a@example.com',
  ])
  expect(users.map(({ disabled_at }) => disabled_at !== null)).toEqual([false, true])
  expect(data.leftOut).toEqual({ tiktok: 1 })
})

test("Supabase's query runs on tables like its own", async () => {
  const { data, users, methods } = await importBy(
    'Supabase',
    `create schema auth;
     create table auth.users (id text, email text, email_confirmed_at timestamptz, banned_until timestamptz,
       deleted_at timestamptz, created_at timestamptz default clock_timestamp());
     create table auth.identities (user_id text, provider text, provider_id text);
     insert into auth.users values ('a', null, null, null, null), ('b', 'b@example.com', now(), 'infinity', null),
       ('c', 'c@example.com', null, null, null), ('d', 'd@example.com', now(), null, now());
     insert into auth.identities values ('a', 'web3', 'web3:ethereum:${addressNumber(1).replace('aa', 'Aa')}'),
       ('a', 'web3', 'web3:solana:x'), ('b', 'email', 'b'), ('c', 'email', 'c'), ('d', 'email', 'd')`,
  )
  expect(described(methods)).toEqual([`1 WEB3_WALLET ${addressNumber(1)}`, '2 EMAIL b@example.com'])
  expect(users.map(({ disabled_at }) => disabled_at !== null)).toEqual([false, true])
  expect(data).toMatchObject({ noWayIn: 1, leftOut: { solana: 1 } })
})
