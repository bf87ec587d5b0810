import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto'
import { isoCBOR } from '@simplewebauthn/server/helpers'
import { type Api, AUTH_RESULT, type CallOptions } from './api.js'

export const WITH_PASSKEYS = { PASSKEYS: 'on' }

const [PRESENT, VERIFIED, HAS_KEY] = [1, 4, 64]
const sha256 = (data: string | Buffer) => createHash('sha256').update(data).digest()
const bytes = (text: string) => Buffer.from(text, 'base64url')
const encoded = (data: Uint8Array) => Buffer.from(data).toString('base64url')

/** Each kind's key pair, and its public key as COSE lays it out. */
const KINDS = {
  ES256: [
    ['ec', { namedCurve: 'P-256' }],
    ({ x, y }) => ({ 1: 2, 3: -7, '-1': 1, '-2': bytes(x), '-3': bytes(y) }),
  ],
  EdDSA: [['ed25519'], ({ x }) => ({ 1: 1, 3: -8, '-1': 6, '-2': bytes(x) })],
  RS256: [
    ['rsa', { modulusLength: 2048 }],
    ({ n, e }) => ({ 1: 3, 3: -257, '-1': bytes(n), '-2': bytes(e) }),
  ],
}

/** What a test can make the browser or the authenticator say. */
interface Twist {
  clientData?: object
  flags?: number
  rpId?: string
  counter?: number
  attestation?: [format: string, statement: Map<string, unknown>]
}

/** An authenticator in software, with a real key. Like one that is synced, it counts only if it is told to. */
export function newPasskey({ kind = 'ES256', rawId = randomBytes(20), aaguid = '0'.repeat(32) } = {}) {
  const [pair, toCose] = KINDS[kind]
  const { publicKey, privateKey } = generateKeyPairSync(...pair)
  const cose = Object.entries(toCose(publicKey.export({ format: 'jwk' })))
  const id = encoded(rawId)
  let userHandle: string

  function common(type: string, options, origin: string, twist: Twist, extraFlags = 0) {
    const clientData = JSON.stringify({ type, challenge: options.challenge, origin, ...twist.clientData })
    const head = Buffer.alloc(5)
    head.writeUInt8((twist.flags ?? PRESENT | VERIFIED) | extraFlags)
    head.writeUInt32BE(twist.counter ?? 0, 1)
    const authData = Buffer.concat([sha256(twist.rpId ?? options.rpId ?? options.rp.id), head])
    return { clientData: Buffer.from(clientData), authData }
  }
  const credential = (response: object) => ({ id, rawId: id, type: 'public-key', response })

  return {
    id,
    create(options, origin: string, twist: Twist = {}) {
      userHandle = options.user?.id
      const { clientData, authData } = common('webauthn.create', options, origin, twist, HAS_KEY)
      const length = Buffer.from([rawId.length >> 8, rawId.length & 255])
      const key = isoCBOR.encode(new Map(cose.map(([label, value]) => [Number(label), value])))
      const [fmt, attStmt] = twist.attestation ?? ['none', new Map()]
      const whole = Buffer.concat([
        authData,
        Buffer.from(aaguid.replaceAll('-', ''), 'hex'),
        length,
        rawId,
        key,
      ])
      const attestation = isoCBOR.encode(
        new Map(Object.entries({ fmt, attStmt, authData: new Uint8Array(whole) })),
      )
      return credential({ clientDataJSON: encoded(clientData), attestationObject: encoded(attestation) })
    },
    get(options, origin: string, twist: Twist = {}) {
      const { clientData, authData } = common('webauthn.get', options, origin, twist)
      const signed = Buffer.concat([authData, sha256(clientData)])
      return credential({
        clientDataJSON: encoded(clientData),
        authenticatorData: encoded(authData),
        signature: encoded(sign(kind === 'EdDSA' ? null : 'sha256', signed, privateKey)),
        userHandle,
      })
    },
  }
}

type Passkey = ReturnType<typeof newPasskey>
type Options = Twist & CallOptions & { origin?: string }

/** The options, or the refusal. */
export async function passkeyChallenge(api: Api, purpose = 'SIGN_IN', options?: CallOptions) {
  const answer = await api.call(
    `mutation { generatePasskeyChallenge(purpose: ${purpose}) { options } }`,
    {},
    options,
  )
  return answer.options ? JSON.parse(answer.options) : answer
}

const withResponse = (field: string) => (api: Api, credential: unknown, options?: CallOptions) =>
  api.call(
    `mutation($response: String!) { ${field}(response: $response) { ${AUTH_RESULT} mergeOffer { type } } }`,
    { response: typeof credential === 'string' ? credential : JSON.stringify(credential) },
    options,
  )

export const submitPasskey = withResponse('authenticateWithPasskey')
export const submitPasskeyLink = withResponse('linkPasskey')

export const created = async (api: Api, token: string | undefined, passkey: Passkey, options: Options = {}) =>
  passkey.create(await passkeyChallenge(api, 'LINK', { token }), options.origin ?? api.url, options)

export const asserted = async (api: Api, passkey: Passkey, options: Options = {}) =>
  passkey.get(await passkeyChallenge(api), options.origin ?? api.url, options)

export const linkPasskey = async (api: Api, token: string | undefined, passkey: Passkey, options?: Options) =>
  submitPasskeyLink(api, await created(api, token, passkey, options), { ...options, token })

export const signInWithPasskey = async (api: Api, passkey: Passkey, options?: Options) =>
  submitPasskey(api, await asserted(api, passkey, options), options)
