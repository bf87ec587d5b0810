import { loadSettings } from '../../server/load-settings.js'
import { adviceOn } from '../../server/methods/index.js'
import { SetupError } from '../../server/platform/config/setup-error.js'
import type { Invocation } from '../command.js'
import { counted, printable } from '../format.js'
import type { Shell } from '../shell.js'
import { checkDatabase } from './database.js'
import { type Finding, fail, warn } from './finding.js'
import { checkRoles } from './roles.js'
import { checkRpcs } from './rpcs.js'
import { checkSettings } from './settings.js'
import { checkSmtp } from './smtp.js'
import { checkWebhooks } from './webhooks.js'

const INDENT = ' '.repeat(6)

export async function doctor({ shell, output }: Invocation): Promise<void> {
  const checks = await runChecks(shell)
  const count = (status: Finding['status']): number =>
    checks.filter((check) => check.status === status).length
  if (count('fail') > 0) shell.exitCode = 1
  const summary = `${counted(count('fail'), 'failure')}, ${counted(count('warn'), 'warning')}.`
  await output.result({ ok: count('fail') === 0, checks }, [...checks.map(asText), '', summary].join('\n'))
}

async function runChecks(shell: Shell): Promise<Finding[]> {
  const settings = await loadSettings({ env: shell.env, directory: shell.cwd() }).catch((error) =>
    error instanceof SetupError ? error : Promise.reject(error),
  )
  if (settings instanceof SetupError) {
    return [
      fail('settings', settings.message, 'Correct them and run doctor again: the other checks need them.'),
    ]
  }
  // The database goes first and alone: SQLite's check blocks the process, which would look like a slow RPC.
  const database = await checkDatabase(settings)
  const webhooks = await checkWebhooks(
    settings,
    database.every(({ status }) => status !== 'fail'),
  )
  const [rpcs, smtp] = await Promise.all([checkRpcs(settings), checkSmtp(settings)])
  return [
    ...checkSettings(settings),
    ...(await adviceOn(settings)).map(({ isBroken, detail, fix }) =>
      (isBroken ? fail : warn)('settings', detail, fix),
    ),
    ...database,
    ...rpcs,
    ...(await checkRoles(settings)),
    smtp,
    ...webhooks,
  ]
}

function asText({ check, status, detail, fix }: Finding): string {
  const lines = [...`${check}: ${detail}`.split('\n'), ...(fix ? [`Fix: ${fix}`] : [])]
  const label = status === 'fail' ? 'FAIL' : status
  return label.padEnd(INDENT.length) + lines.map(printable).join(`\n${INDENT}`)
}
