import { redirect } from 'next/navigation'
import { cache } from 'react'
import type { AuthSession } from 'siwegate'
import { createNextAuth } from 'siwegate/next'

export const auth = createNextAuth()

/** Who sent this request, or null. The layout and the page share one look-up. */
export const getSession = cache(auth.getSession)

/** Sends a visitor to sign in, and then back to `path`. Call it in each page: a layout does not guard its pages. */
export async function requireSession(path: string): Promise<AuthSession> {
  return (await getSession()) ?? redirect(`/login?next=${encodeURIComponent(path)}`)
}
