import { getSession } from '../../../lib/auth'

export async function GET(): Promise<Response> {
  const session = await getSession()
  return session ? Response.json(session) : Response.json({ error: 'Sign in first.' }, { status: 401 })
}
