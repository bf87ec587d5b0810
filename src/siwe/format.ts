import { readAddress } from './address.js'
import { RULES } from './field-rules.js'
import { HEADER_SUFFIX, type SiweMessage } from './message.js'
import { endingLines, headerLine, invalidField, labelled, statementLine } from './write-parts.js'

/** Writes an ERC-4361 message. Throws MESSAGE_INVALID for a field that would not parse back. */
export function formatSiweMessage(message: SiweMessage): string {
  return [
    headerLine(message, HEADER_SUFFIX),
    readAddress(message.address, invalidField),
    '',
    ...(message.statement === undefined ? [] : [statementLine(message.statement, message.resources)]),
    '',
    labelled(RULES.uri, message.uri),
    labelled(RULES.version, message.version),
    labelled(RULES.chainId, String(message.chainId)),
    labelled(RULES.nonce, message.nonce),
    labelled(RULES.issuedAt, message.issuedAt),
    ...endingLines(message),
  ].join('\n')
}
