import { hash } from 'node:crypto'
import { escapeHtml } from '../../../shared/escape-html.js'
import type { Accent } from '../../../shared/page-data.js'
import type { Settings } from '../config/settings.js'
import { basePathOf } from './base-path.js'
import type { HttpResponse } from './messages.js'

export interface Link {
  url: string
  text: string
}

export interface MessagePage {
  status: number
  title: string
  message: string
  /** For whoever asks for help. */
  code: string
  /** A list under the message. */
  items?: string[]
  /** Under the list. */
  advice?: string
  /** The first is the main way on. */
  links: Link[]
  /** Who is signed in, and where a form that logs them out is posted. */
  account?: { name: string; logoutUrl?: string }
  /** A proxy shows it under the app's host, where none of our paths lead to us. */
  onAnotherHost?: boolean
}

const DEFAULT_ACCENT: Accent = {
  light: { color: '#3d4fdb', text: '#ffffff' },
  dark: { color: '#93a0ff', text: '#191b24' },
}

/** Under a proxy's own "no-referrer", a form would be sent with `Origin: null`. */
const REFERRER_POLICY = '<meta name="referrer" content="strict-origin">'

const styleWith = ({ light, dark }: Accent): string => `
:root { color-scheme: light dark; --page: #f4f5f9; --card: #fff; --line: #dcdfe8; --text: #171a26;
  --muted: #5a6074; --accent: ${light.color}; --on-accent: ${light.text} }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f1016; --card: #191b24; --line: #343848; --text: #eceef5; --muted: #a3a9bd;
    --accent: ${dark.color}; --on-accent: ${dark.text} }
}
body { margin: 0; min-height: 100vh; display: grid; place-items: center; background: var(--page);
  color: var(--text); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
main { box-sizing: border-box; width: min(25rem, 100vw - 2rem); margin: 1rem; padding: 2rem clamp(1rem, 6vw, 2rem);
  border: 1px solid var(--line); border-radius: 1.25rem; background: var(--card); text-align: center }
header { display: grid; justify-items: center; gap: 0.5rem; margin-bottom: 1.25rem; font-weight: 600 }
img { height: 3rem; max-width: 100%; object-fit: contain }
h1 { margin: 0; font-size: 1.375rem; line-height: 1.25 }
p { margin: 0.75rem 0 1.5rem; color: var(--muted) }
ul { display: grid; gap: 0.5rem; margin: -0.5rem 0 1.5rem; padding: 0; list-style: none }
li { padding: 0.75rem 1rem; border: 1px solid var(--line); border-radius: 0.75rem }
ul + p { margin-top: -0.5rem; font-size: 0.9375rem }
nav { display: flex; flex-wrap: wrap; justify-content: center; gap: 0.5rem 1.25rem }
a { padding: 0.5rem 0; color: var(--text); font-size: 0.9375rem; text-underline-offset: 0.2em }
a:first-child { width: 100%; padding: 0.75rem 1rem; border-radius: 0.75rem; background: var(--accent);
  color: var(--on-accent); font-size: 1rem; font-weight: 600; text-decoration: none }
footer { display: flex; align-items: center; gap: 0.75rem; margin-top: 1rem; padding-top: 1rem;
  border-top: 1px solid var(--line); font-size: 0.875rem; text-align: left }
footer p { flex: 1; margin: 0 }
bdi { display: block; width: fit-content; overflow: hidden; color: var(--text); font-weight: 600 }
button { padding: 0.625rem 0.875rem; border: 1px solid var(--line); border-radius: 0.625rem; background: none;
  color: inherit; font: inherit; font-weight: 600; white-space: nowrap; cursor: pointer }
:focus-visible { outline: 2px solid var(--text); outline-offset: 2px }
code { display: block; margin-top: 1.25rem; color: var(--muted); font-size: 0.8125rem }
`

/** A page with no script that tells a visitor one thing, under the app's name and logo. */
export function messagePage(
  settings: Settings,
  { status, title, message, code, items = [], advice, links, account, onAnotherHost }: MessagePage,
): HttpResponse {
  const appName = escapeHtml(settings.appName)
  const root = onAnotherHost ? settings.baseUrl : basePathOf(settings.baseUrl)
  const logoUrl = settings.logo && escapeHtml(root + settings.logo.path)
  const list = items.map((item) => `<li>${escapeHtml(item)}</li>`).join('')
  const style = styleWith(settings.accent ?? DEFAULT_ACCENT)
  const policy = [
    "default-src 'none'",
    `style-src 'sha256-${hash('sha256', style, 'base64')}'`,
    ...(logoUrl ? [`img-src ${onAnotherHost ? new URL(root).origin : "'self'"}`] : []),
    "base-uri 'none'",
    `form-action ${account?.logoutUrl ? new URL(account.logoutUrl).origin : "'none'"}`,
    "frame-ancestors 'none'",
  ]
  return {
    status,
    headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': policy.join('; ') },
    body: `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${REFERRER_POLICY}
<title>${escapeHtml(title)} · ${appName}</title>
<style>${style}</style>
</head>
<body>
<main>
<header>${logoUrl ? `<img src="${logoUrl}" alt="">` : ''}${appName}</header>
<h1>${escapeHtml(title)}</h1>
<p>${escapeHtml(message)}</p>${list && `<ul>${list}</ul>`}${advice ? `<p>${escapeHtml(advice)}</p>` : ''}
<nav>${links.map(({ url, text }) => `<a href="${escapeHtml(url)}">${escapeHtml(text)}</a>`).join('')}</nav>
${account ? accountFooter(account) : ''}
<code>${escapeHtml(code)}</code>
</main>
</body>
</html>
`,
  }
}

function accountFooter({ name, logoutUrl }: NonNullable<MessagePage['account']>): string {
  const form = logoutUrl
    ? `<form method="post" action="${escapeHtml(logoutUrl)}"><button>Log out</button></form>`
    : ''
  return `<footer><p>Signed in as <bdi>${escapeHtml(name)}</bdi></p>${form}</footer>`
}
