import type { ReactElement } from 'react'
import { requireSession } from '../../lib/auth'
import { notes } from '../../lib/notes'

export default async function Notes(): Promise<ReactElement> {
  const { userId, web3Wallet } = await requireSession('/notes')
  return (
    <>
      <h1>Your note</h1>
      <p>{`Signed in as ${web3Wallet ?? `user ${userId}`}`}</p>
      <blockquote>{notes.get(userId) ?? 'Nothing yet.'}</blockquote>
      <form method="post" action="/api/notes">
        <input name="note" aria-label="New note" placeholder="New note" maxLength={200} required />{' '}
        <button type="submit">Save</button>
      </form>
    </>
  )
}
