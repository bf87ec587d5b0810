import { readdir, readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { LRUCache } from 'lru-cache'
import { AuthError } from '../../../shared/errors.js'
import type { PageTexts } from '../../../shared/page-data.js'
import type { Logo } from '../../platform/config/logo.js'
import { basePathOf } from '../../platform/http/base-path.js'
import type { Caller } from '../../platform/http/caller.js'
import type { HttpRequest, HttpResponse, ListedRoute } from '../../platform/http/messages.js'
import { packagePath } from '../../platform/package-files.js'
import { contentSecurityPolicy } from './content-security-policy.js'
import { type PageParts, pageHead } from './page-head.js'
import { inLanguage } from './page-language.js'
import { pathUnder } from './router.js'

const PAGE_FOLDER = 'dist/app'
/** Each asset's name holds a hash of its content. */
const CACHE_FOR_GOOD = 'public, max-age=31536000, immutable'
const MAX_COMPRESSED_BYTES = 8_000_000

const CONTENT_TYPES: Record<string, string> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
}

interface Page {
  html(request: HttpRequest, caller: Caller, mountPath: string): Promise<HttpResponse>
  /** Undefined for a name that is not one of the page's files. */
  asset(name: string, request: HttpRequest): Promise<HttpResponse | undefined>
}

/** Which page it is. `template` and `assets` are in the page folder. */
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

async function fromPageFolder<T>(read: (folder: string) => Promise<T>): Promise<T> {
  try {
    return await read(packagePath(PAGE_FOLDER))
  } catch (cause) {
    const message = `The page's files cannot be read. Deploy siwegate's ${PAGE_FOLDER} folder, which bundlers and file tracing leave behind. The API works without them.`
    throw new AuthError('SERVICE_UNAVAILABLE', message, { cause })
  }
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
  const chosen = source ?? {
    path: '/',
    template: 'index.html',
    assets: 'assets',
    head: '',
    policy: contentSecurityPolicy(settings),
    texts: settings.texts,
  }
  const page = createPage(parts, chosen)
  const [publicPath, assets] = [basePathOf(settings.baseUrl), `/${chosen.assets}`]
  return [
    ['GET', chosen.path, (request, caller, mountPath) => page.html(request, caller, publicPath || mountPath)],
    [
      'GET',
      `${assets}/*`,
      (request, _caller, mountPath) =>
        page.asset(pathUnder(mountPath + assets, request.url)?.slice(1) ?? '', request),
    ],
  ]
}

function createPage(parts: PageParts, page: PageSource): Page {
  const { settings } = parts
  let assetNames: string[] | undefined
  const compressed = new LRUCache<string, Uint8Array<ArrayBuffer>>({
    maxSize: MAX_COMPRESSED_BYTES,
    sizeCalculation: (bytes) => bytes.length,
    ignoreFetchAbort: true,
    fetchMethod: async (file) => promisify(gzip)(await readFile(file)),
  })

  return {
    async html(request, caller, mountPath) {
      const template = await fromPageFolder((folder) => readFile(join(folder, page.template), 'utf8'))
      const head = `<head>${await pageHead(parts, request, caller, mountPath)}${page.head}`
      const headers = {
        'content-type': 'text/html; charset=utf-8',
        'content-security-policy': page.policy,
        'referrer-policy': 'strict-origin',
      }
      return {
        status: 200,
        headers,
        body: inLanguage(template, page.texts).replace('<head>', () => head),
      }
    },

    async asset(name, request) {
      if (settings.logo?.path === `/assets/${name}`) return logoResponse(settings.logo)
      // Only listed names are read, so no spelling of a path can leave the folder.
      assetNames ??= await fromPageFolder((folder) => readdir(join(folder, page.assets)))
      if (!assetNames.includes(name) || (settings.production && name.startsWith('dev-wallet')))
        return undefined
      const file = packagePath(PAGE_FOLDER, page.assets, name)
      const headers = {
        'content-type': CONTENT_TYPES[extname(name)] ?? 'application/octet-stream',
        'cache-control': CACHE_FOR_GOOD,
        vary: 'Accept-Encoding',
      }
      if (!/\bgzip\b(?!;q=0(?:,|$))/.test(request.header('accept-encoding') ?? '')) {
        return { status: 200, headers, body: await readFile(file) }
      }
      return {
        status: 200,
        headers: { ...headers, 'content-encoding': 'gzip' },
        body: await compressed.forceFetch(file),
      }
    },
  }
}
