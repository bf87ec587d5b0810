import { quote } from '../../../shared/quote.js'
import { AuthClientError } from '../../api/errors.js'

/** EIP-1193, WalletConnect and ethers. */
const REJECTION_CODES = ['4001', '5000', 'ACTION_REJECTED']
const PENDING_CODE = '-32002'
/** Some wallets and bridges send -32000 or -32603 and tell the reason only in words, or as JSON in the text. */
const REJECTION_TEXT =
  /user (has )?(reject|den[iy]|cancel|declin|refus|disapprov)|(rejected|denied|cancell?ed|declined) by (the )?user|"code": ?(4001|5000)\b/i
const WRAPPERS = ['cause', 'data', 'originalError', 'error']
const MAX_DEPTH = 6

interface Layer {
  code?: unknown
  message?: unknown
}

/** Says what a wallet meant by whatever it threw. */
export function toWalletError(cause: unknown, action: 'sign' | 'connect' = 'sign'): AuthClientError {
  if (cause instanceof AuthClientError) return cause
  const layers = unwrap(cause, 0)
  const codes = layers.map((layer) => String(layer.code))
  const texts = layers.map((layer) => layer.message).filter((text) => typeof text === 'string')

  if (codes.includes(PENDING_CODE)) {
    const message = 'Your wallet already has a request waiting. Open the wallet to answer it.'
    return new AuthClientError('WALLET_REQUEST_PENDING', message, { cause })
  }
  if (
    codes.some((code) => REJECTION_CODES.includes(code)) ||
    texts.some((text) => REJECTION_TEXT.test(text))
  ) {
    return new AuthClientError('USER_REJECTED', 'You declined the request in your wallet.', { cause })
  }
  // The innermost text is the wallet's own; the outer ones are added by libraries.
  const reason = texts.filter(Boolean).pop()
  const message = `Your wallet could not ${action}${reason ? `: ${quote(reason)}` : ''}.`
  return new AuthClientError('WALLET_ERROR', message, { cause })
}

/** A wallet may throw anything, at once or later, and may answer in another shape. */
export async function askWallet<Answer>(
  action: 'connect' | 'sign',
  request: () => Promise<Answer>,
): Promise<Answer> {
  try {
    return await request()
  } catch (cause) {
    throw toWalletError(cause, action)
  }
}

function unwrap(error: unknown, depth: number): Layer[] {
  if (typeof error === 'string') return [{ message: error }]
  if (typeof error !== 'object' || error === null || depth > MAX_DEPTH) return []
  return [error, ...WRAPPERS.flatMap((key) => unwrap(Reflect.get(error, key), depth + 1))]
}
