import { cpus, totalmem } from 'node:os'
import { queryPostgres } from '../test/support/postgres.js'
import { admin } from './admin.js'
import { bundle } from './bundle.js'
import { coldStart } from './cold-start.js'
import { features } from './features.js'
import { memory, start } from './footprint.js'
import { lists } from './lists.js'
import { mintDay } from './mint-day.js'
import { number } from './report.js'
import { scale } from './scale.js'
import { sideBySide } from './side-by-side.js'
import { openWorkspace, type Workspace } from './workspace.js'

const PARTS: Record<string, (workspace: Workspace) => Promise<void>> = {
  'side-by-side': sideBySide,
  features,
  'mint-day': mintDay,
  start,
  'cold-start': coldStart,
  memory,
  bundle,
  scale,
  admin,
  lists,
}

const asked = process.argv.slice(2)
if (process.platform !== 'linux' || asked.some((name) => !Object.hasOwn(PARTS, name))) {
  console.error(`Usage, on Linux: npm run bench -- [${Object.keys(PARTS).join('] [')}]`)
  process.exit(2)
}

const workspace = await openWorkspace()
try {
  const [postgres] = await queryPostgres(
    workspace.postgresUrl,
    "select current_setting('server_version') as version, current_setting('fsync') as fsync, current_setting('synchronous_commit') as commit",
  )
  console.log(
    `${cpus().length} cores of ${cpus()[0]?.model}, ${number(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  )
  console.log(
    `PostgreSQL ${postgres.version}, fsync ${postgres.fsync}, synchronous_commit ${postgres.commit}`,
  )
  for (const [name, run] of Object.entries(PARTS)) {
    if (asked.length === 0 || asked.includes(name)) await run(workspace)
  }
} finally {
  await workspace.close()
}
