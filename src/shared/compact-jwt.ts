/** Base64 decoders skip spaces and padding, which would give one token many spellings. */
export const COMPACT_JWT: RegExp = /^[\w-]+\.[\w-]+\.[\w-]+$/
