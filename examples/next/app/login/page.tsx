import { redirect } from 'next/navigation'
import type { ReactElement } from 'react'
import { getSession } from '../../lib/auth'

/** Anyone can write a link to this page, so `next` counts only if it stays on this origin. */
function localPath(next: unknown): string {
  const here = 'http://here.invalid'
  if (typeof next !== 'string' || !URL.canParse(next, here)) return '/'
  const { origin, pathname, search } = new URL(next, here)
  // A browser reads a path that starts with two slashes as another host.
  return origin === here && /^\/(?!\/)/.test(pathname) ? pathname + search : '/'
}

export default async function Login({ searchParams }: PageProps<'/login'>): Promise<ReactElement> {
  if (await getSession()) redirect(localPath((await searchParams).next))
  return (
    <>
      <h1>Sign in</h1>
      <p>Connect a wallet to sign in.</p>
    </>
  )
}
