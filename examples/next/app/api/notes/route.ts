import { getSession } from '../../../lib/auth'
import { notes } from '../../../lib/notes'

export async function POST(request: Request): Promise<Response> {
  // Also null when a page on another origin posts here with the visitor's cookies.
  const session = await getSession()
  if (!session) return Response.json({ error: 'Sign in first.' }, { status: 401 })

  const note = (await request.formData().catch(() => null))?.get('note')
  if (typeof note !== 'string' || note.length > 200)
    return Response.json({ error: 'Send a form with a note of up to 200 characters.' }, { status: 400 })

  notes.set(session.userId, note)
  return new Response(null, { status: 303, headers: { location: '/notes' } })
}
