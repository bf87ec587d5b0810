// The limit for any server on Node: it reads siwegate's requests and gives answers of the same size, and that is all.
// It checks no signature and has no database.
import { createServer } from 'node:http'

const FILLER = 'x'.repeat(240)
const sessions = new Map<string | undefined, { userId: number; web3Wallet?: string }>()
let lastUserId = 0

function answer(query: string, variables: Record<string, string>, authorization?: string): object {
  if (query.includes('generateSiweMessage')) {
    const resendKeys = Array(3).fill(FILLER.slice(0, 57))
    return { message: `${variables.address} ${FILLER}`, nonce: FILLER.slice(0, 32), resendKeys }
  }
  if (query.includes('authenticateWithSiwe')) {
    const session = { userId: ++lastUserId, web3Wallet: variables.message?.slice(0, 42).toLowerCase() }
    const claims = JSON.stringify({ userId: session.userId, web3_wallet: session.web3Wallet })
    const token = `${FILLER}.${Buffer.from(claims).toString('base64url')}.${FILLER}`
    sessions.set(`Bearer ${token}`, session)
    return { success: true, token, web3Wallet: session.web3Wallet, error: null, errorCode: null }
  }
  if (query.includes('logout')) return { success: sessions.delete(authorization) }
  const session = sessions.get(authorization)
  return { valid: session !== undefined, userId: null, ...session, authMethod: 'WEB3_WALLET' }
}

createServer((request, response) => {
  let body = ''
  request.on('data', (chunk) => {
    body += chunk
  })
  request.on('end', () => {
    const { query = '', variables } = JSON.parse(body || '{}')
    const result = answer(query, variables, request.headers.authorization)
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ data: { result } }))
  })
}).listen(Number(process.env.PORT), '127.0.0.1')
