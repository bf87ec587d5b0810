import type { Command, CommandOption } from './command.js'

export const COMMON_OPTIONS: Record<string, CommandOption> = {
  json: { help: 'Answer in JSON, errors included' },
  help: { help: 'Show this help' },
  version: { help: 'Show the version' },
}

const USER = '<user> is an id, a wallet address or an email address.'
const EXTERNAL_ID = { 'external-id': { help: '<user> is the id that the user was imported with' } }
const ACCOUNTS_ONLY = {
  'accounts-only': { help: 'Leave out sessions and signing keys: everyone signs in again' },
}

export const COMMANDS: readonly Command[] = [
  {
    name: 'serve',
    summary: 'Serve the API and the sign-in page',
    details:
      'Migrates the database first. SIGTERM or SIGINT stops it once the requests under way are answered.',
    load: async () => (await import('./serve.js')).serve,
  },
  {
    name: 'migrate',
    summary: 'Create or upgrade the tables',
    details: '`serve` does the same at every start.',
    load: async () => (await import('./migrate.js')).migrateDatabase,
  },
  {
    name: 'doctor',
    summary: 'Check the settings, the database, each RPC, the roles and SMTP',
    details: 'Changes nothing and sends no mail. Exits with 1 if a check fails.',
    load: async () => (await import('./doctor/doctor.js')).doctor,
  },
  {
    name: 'users list',
    summary: 'List the users, by id',
    options: {
      limit: { value: 'count', help: 'Stop after this many users (default: all)' },
      after: { value: 'id', help: 'Start after this id' },
      disabled: { help: 'Only disabled users' },
    },
    load: async () => (await import('./users/list.js')).listUsers,
  },
  {
    name: 'users show',
    argument: '<user>',
    summary: "Show a user's methods and sessions",
    details: USER,
    options: EXTERNAL_ID,
    load: async () => (await import('./users/show.js')).showUser,
  },
  {
    name: 'users disable',
    argument: '<user>',
    summary: "End a user's sessions and refuse new sign-ins",
    details: USER,
    options: EXTERNAL_ID,
    load: async () => (await import('./users/disable.js')).disableUser,
  },
  {
    name: 'users enable',
    argument: '<user>',
    summary: 'Let a disabled user sign in again',
    details: USER,
    options: EXTERNAL_ID,
    load: async () => (await import('./users/disable.js')).enableUser,
  },
  {
    name: 'users end-sessions',
    argument: '<user>',
    summary: 'Log a user out everywhere',
    details: USER,
    options: EXTERNAL_ID,
    load: async () => (await import('./users/end-sessions.js')).endSessions,
  },
  {
    name: 'users end-session',
    argument: '<session>',
    summary: 'Log a user out on one device',
    details: '<session> is an id that `users show` lists.',
    load: async () => (await import('./users/end-session.js')).endSession,
  },
  {
    name: 'users remove-method',
    argument: '<method>',
    summary: 'Take a sign-in method from its account',
    details:
      '<method> is a wallet address, an email address, or an id that `users show` lists. The sessions that depend on it end.',
    options: { force: { help: 'Even if that shuts the user out, or lets a refused one in' } },
    load: async () => (await import('./users/remove-method.js')).removeUsersMethod,
  },
  {
    name: 'users delete',
    argument: '<user>',
    summary: "Delete a user's account for good",
    details: `${USER} This cannot be undone, and does not keep them from signing up again.`,
    options: EXTERNAL_ID,
    load: async () => (await import('./users/delete.js')).removeUser,
  },
  {
    name: 'users release',
    argument: '<address>',
    summary: 'Free a contract wallet that was claimed on another chain',
    details:
      'Unlinks it and ends the sessions that depend on it. Whoever next signs in with it gets a new account.',
    options: { 'delete-account': { help: "If the wallet is its account's only method, delete the account" } },
    load: async () => (await import('./users/release.js')).releaseAddress,
  },
  {
    name: 'users export',
    argument: '[file]',
    summary: 'Write all accounts, sessions and signing keys to a file',
    details: 'The file must not exist yet. Without one, or with -, writes to standard output.',
    options: ACCOUNTS_ONLY,
    load: async () => (await import('./transfer/export.js')).exportUsers,
  },
  {
    name: 'users import',
    argument: '[file]',
    summary: "Load an export, or with --from add another system's users",
    details:
      'All or nothing. Without a file, or with -, reads standard input. An export needs a database that has no users. With --from, the table of old and new ids goes to standard output.',
    options: {
      ...ACCOUNTS_ONLY,
      from: { value: 'format', help: 'csv or privy' },
      map: {
        value: 'ours=theirs',
        multiple: true,
        help: 'With --from: say which column is which, as in wallet=Holder',
      },
      ignore: { value: 'theirs', multiple: true, help: 'With --from: leave a column out on purpose' },
      'dry-run': { help: 'With --from: check and count, and change nothing' },
      chain: { value: 'id', help: 'With --from: the chain of wallets that the file gives none' },
      'skip-taken': { help: 'With --from: leave out users who clash with an account, and import the rest' },
    },
    load: async () => (await import('./transfer/import.js')).importUsers,
  },
  {
    name: 'webhooks retry',
    summary: 'Send the failed and the postponed events now',
    load: async () => (await import('./webhooks/retry.js')).retryWebhooks,
  },
  {
    name: 'webhooks off',
    argument: '<listener>',
    summary: 'Stop storing events for a listener that is gone',
    details: '<listener> is webhook for WEBHOOK_URL, or function for onEvent. Its stored events are deleted.',
    load: async () => (await import('./webhooks/off.js')).turnListenerOff,
  },
  {
    name: 'roles check',
    argument: '<user>',
    summary: 'Say which rules a wallet or user passes, and why not the others',
    details: `${USER} An address needs no account. Asks the chains afresh.`,
    options: EXTERNAL_ID,
    load: async () => (await import('./roles/check.js')).checkRoles,
  },
  {
    name: 'keys list',
    summary: 'List the signing keys',
    load: async () => (await import('./keys/list.js')).listKeys,
  },
  {
    name: 'keys rotate',
    summary: 'Add a signing key; tokens already issued stay valid',
    options: {
      after: { value: 'seconds', help: 'Publish the new key for this long before it signs (default: 60)' },
      'revoke-old': {
        help: 'After a leak or a lost SESSION_ENCRYPTION_KEY: delete the old keys and end all sessions',
      },
    },
    load: async () => (await import('./keys/rotate.js')).rotateKeys,
  },
]

/** The commands of a group such as `users`; for '', all of them. */
export function commandsUnder(group: string): Command[] {
  return COMMANDS.filter((command) => group === '' || command.name.startsWith(`${group} `))
}
