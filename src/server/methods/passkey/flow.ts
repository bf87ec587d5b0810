// All that needs the WebAuthn library, which is slow to load.
export { createPasskeyChallenge } from './challenge.js'
export { provePasskey } from './prove-passkey.js'
export { registerPasskey } from './register-passkey.js'
