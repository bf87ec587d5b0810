import { createServer } from 'node:http'
import { createAuthServer } from 'siwegate'

const auth = await createAuthServer()
createServer(auth.handler).listen(Number(process.env.PORT), '127.0.0.1')
