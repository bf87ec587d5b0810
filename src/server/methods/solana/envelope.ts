// A Ledger signs no bare text, but an off-chain message: a prefix, a header and the text.

const PREFIX = Buffer.from('\xffsolana offchain', 'latin1')
const APP_DOMAIN_BYTES = 32
/** ASCII, UTF-8 and long UTF-8. Devices disagree on which one text with line breaks is, so each serves. */
const FORMATS = [0, 1, 2]
const ONE_SIGNER = 1

/**
 * Every envelope of exactly this text that, where it names signers, names this one alone. They are built here, so
 * no length in what the wallet `reported` is ever trusted.
 */
export function envelopesOf(text: Buffer, signer: Buffer, reported: Buffer): Buffer[] {
  const length = [text.length & 0xff, text.length >> 8]
  // Any 32 bytes, which the wallet chooses, or else zeros. The site is named in the text.
  const appDomain = Buffer.alloc(APP_DOMAIN_BYTES)
  if (reported.subarray(0, PREFIX.length).equals(PREFIX)) reported.subarray(PREFIX.length + 1).copy(appDomain)
  const legacy = FORMATS.map((format) => [0, format, ...length])
  const version0 = FORMATS.map((format) => [0, ...appDomain, format, ONE_SIGNER, ...signer, ...length])
  const version1 = [1, ONE_SIGNER, ...signer]
  const version1OfOlderFirmware = [...version1, ...length]
  return [...legacy, ...version0, version1, version1OfOlderFirmware].map((header) =>
    Buffer.concat([PREFIX, Buffer.from(header), text]),
  )
}
