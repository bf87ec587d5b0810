import { extname } from 'node:path'
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
import type { PageTexts } from '../../../shared/page-data.js'
import type { Logo } from '../../platform/config/logo.js'
import { basePathOf } from '../../platform/http/base-path.js'
import type { Caller } from '../../platform/http/caller.js'
import type { HttpRequest, HttpResponse, ListedRoute } from '../../platform/http/messages.js'
import { contentSecurityPolicy } from './content-security-policy.js'
import { type PageParts, pageHead } from './page-head.js'
import { inLanguage } from './page-language.js'
import { pathUnder } from './router.js'

/** Each asset's name holds a hash of its content. */
const CACHE_FOR_GOOD = 'public, max-age=31536000, immutable'
/** A weight of zero refuses it. */
const ACCEPTS_GZIP = /\bgzip\b(?!\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/i

const CONTENT_TYPES: Record<string, string> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
}

/** Which page it is. `template` and `assets` are paths in dist/app. */
interface PageSource {
  /** Where it is served. */
  path: string
  template: string
  assets: string
  /** Follows what every page has in its head. */
  head: string
  /** Its Content-Security-Policy. */
  policy: string
  /** The operator's translation. */
  texts?: PageTexts
}

const unzip = promisify(gunzip)

/** Gzipped. Undefined for a path that is not one of the pages' files. */
async function readPacked(path: string): Promise<Buffer<ArrayBuffer> | undefined> {
  const packed = (await import('./packed-pages.js')).FILES.get(path)
  return packed === undefined ? undefined : Buffer.from(packed, 'base64')
}

function logoResponse({ contentType, bytes }: Logo): HttpResponse {
  const headers = {
    'content-type': contentType,
    'cache-control': CACHE_FOR_GOOD,
    // An SVG that is opened by itself is a document, and could run a script on our origin.
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
  }
  return { status: 200, headers, body: bytes }
}

/** A page and its files. Without `source`, the sign-in page. */
export function pageRoutes(parts: PageParts, source?: PageSource): ListedRoute[] {
  const { settings } = parts
  const page = source ?? {
    path: '/',
    template: 'index.html',
    assets: 'assets',
    head: '',
    policy: contentSecurityPolicy(settings),
    texts: settings.texts,
  }
  const [publicPath, assets] = [basePathOf(settings.baseUrl), `/${page.assets}`]

  async function html(request: HttpRequest, caller: Caller, mountPath: string): Promise<HttpResponse> {
    const template = String(await unzip((await readPacked(page.template)) as Buffer))
    const head = `<head>${await pageHead(parts, request, caller, publicPath || mountPath)}${page.head}`
    const headers = {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': page.policy,
      'referrer-policy': 'strict-origin',
    }
    return { status: 200, headers, body: inLanguage(template, page.texts).replace('<head>', () => head) }
  }

  /** Undefined for a name that is not one of the page's files. */
  async function asset(
    request: HttpRequest,
    _: Caller,
    mountPath: string,
  ): Promise<HttpResponse | undefined> {
    const name = pathUnder(mountPath + assets, request.url)?.slice(1) ?? ''
    if (settings.logo?.path === `/assets/${name}`) return logoResponse(settings.logo)
    const packed = await readPacked(`${page.assets}/${name}`)
    if (!packed || (settings.production && name.startsWith('dev-wallet'))) return undefined
    const headers = {
      'content-type': CONTENT_TYPES[extname(name)] ?? 'application/octet-stream',
      'cache-control': CACHE_FOR_GOOD,
      vary: 'Accept-Encoding',
    }
    return ACCEPTS_GZIP.test(request.header('accept-encoding') ?? '')
      ? { status: 200, headers: { ...headers, 'content-encoding': 'gzip' }, body: packed }
      : { status: 200, headers, body: await unzip(packed) }
  }

  return [
    ['GET', page.path, html],
    ['GET', `${assets}/*`, asset],
  ]
}
