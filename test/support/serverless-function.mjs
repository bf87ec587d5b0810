// A function on a serverless host. Each line of input is a request, and its answer is written once waitUntil is done.
import { createInterface } from 'node:readline'
import pg from 'pg'
import { createAuthServer } from '../../dist/server/index.js'

// Freezes the process at the worst moment: just before it sends this statement.
const { FREEZE_BEFORE } = process.env
const { query } = pg.Client.prototype
pg.Client.prototype.query = function (statement, ...rest) {
  if (statement.text === FREEZE_BEFORE) process.kill(process.pid, 'SIGSTOP')
  return query.call(this, statement, ...rest)
}

const auth = await createAuthServer()
for await (const line of createInterface(process.stdin)) {
  const handed = []
  const response = await auth.fetch(new Request(...JSON.parse(line)), {
    waitUntil: (work) => handed.push(work),
  })
  await Promise.all(handed)
  console.log(JSON.stringify(await response.text()))
}
