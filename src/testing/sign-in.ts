import { numberToHex } from 'viem'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import type { WalletProof } from '../client/api/api-types.js'
import { readClaims } from '../client/api/token-claims.js'
import { createAuthClient } from '../client/auth-client.js'
import { browserHost } from '../client/host/browser-host.js'
import { createStorage } from '../client/host/storage.js'
import { proveSigner } from '../client/methods/signer/prove-signer.js'
import { requireSigner, type Signer } from '../client/methods/signer/signer.js'
import type { Settings } from '../server/platform/config/settings.js'
import { DEV_WALLET_KEY, type SavedDevWallet } from '../shared/saved-dev-wallet.js'
import { readSetCookie, type StorageState } from './storage-state.js'
import { walletScript } from './wallet-script.js'

export interface TestSession {
  /** A Bearer token, in cookie mode too. */
  token: string
  userId: number
  /** In lower case. */
  address: string
  /** For Playwright: the token on each allowed origin and, with SESSION_COOKIE on, the cookies of a second session. */
  storageState: StorageState
  /** For Playwright's `addInitScript`: a connected wallet, which a Bearer session waits for. It cannot sign. */
  walletScript: string
}

type Site = Pick<Settings, 'allowedOrigins' | 'baseUrl' | 'cookies'>

async function cookiesFrom(endpoint: string, proof: WalletProof): Promise<string[]> {
  const cookies: string[] = []
  async function keepingCookies(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    const response = await fetch(input, init)
    cookies.push(...response.headers.getSetCookie())
    return response
  }
  await createAuthClient({ endpoint, session: 'cookie', fetch: keepingCookies }).authenticateWithSiwe(proof)
  return cookies
}

/** Goes through the public API, as any client does. */
export async function signIn(url: string, site: Site, given?: Signer): Promise<TestSession> {
  const privateKey = generatePrivateKey()
  const signer = given ?? privateKeyToAccount(privateKey)
  requireSigner(signer)
  const origins = site.allowedOrigins.filter((origin) => !origin.includes('*'))
  const [origin] = origins
  if (!origin) throw new TypeError('To sign in, WEB3_ALLOWED_SIWE_ORIGINS needs an origin with no *.')

  const endpoint = `${url}/graphql`
  const api = createAuthClient({ endpoint })
  const { proof, address, chainId } = await proveSigner(api, signer, origin)
  const { token } = await api.authenticateWithSiwe(proof)
  const claims = readClaims(token)
  if (!claims) throw new Error('The token cannot be read.')
  // A session of its own: with cookies on, a client may use either mode, and a cookie's token cannot refresh as a Bearer.
  const second = site.cookies && (await proveSigner(api, signer, origin))
  const cookies = second ? await cookiesFrom(endpoint, second.proof) : []

  const localStorage = [{ name: createStorage(browserHost).key('token'), value: token }]
  const devWallet: SavedDevWallet = { privateKey, connected: true, chainId: numberToHex(chainId) }
  if (!given) localStorage.push({ name: DEV_WALLET_KEY, value: JSON.stringify(devWallet) })
  const pages = origins.filter((allowed) => /^https?:/.test(allowed))

  return {
    token,
    userId: claims.userId,
    address: address.toLowerCase(),
    storageState: {
      cookies: cookies.map((line) => readSetCookie(line, site.baseUrl)),
      origins: pages.map((page) => ({ origin: page, localStorage })),
    },
    walletScript: walletScript(address, numberToHex(chainId)),
  }
}
