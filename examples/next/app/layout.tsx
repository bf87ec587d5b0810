import '@rainbow-me/rainbowkit/styles.css'
import 'siwegate/react/styles.css'
import type { ReactElement, ReactNode } from 'react'
import { getSession } from '../lib/auth'
import { Header } from './header'
import { Providers } from './providers'

export const metadata = { title: 'siwegate with Next.js' }

export default async function Layout({ children }: { children: ReactNode }): Promise<ReactElement> {
  return (
    <html lang="en">
      <body style={{ fontFamily: 'system-ui', maxWidth: '36rem', margin: '3rem auto', padding: '0 1rem' }}>
        <Providers session={await getSession()}>
          <Header />
          <main>{children}</main>
        </Providers>
      </body>
    </html>
  )
}
