import { deflateRawSync, inflateRawSync } from 'node:zlib'
import type { IdRow } from '../../server/features/import/report.js'
import { toAsciiJson } from '../../server/platform/text/ascii-json.js'
import type { Output } from '../output.js'

/** A spreadsheet would run such an id, unless ' comes first. An id's own ' gets one too, so that one can always be taken off. */
const FORMULA_START = /^(?!-\d+$)(?=\s*[=+\-@＝＋－＠'])/

export interface IdTable {
  add(rows: IdRow[]): void
  /** As CSV, or under --json as the `ids` of `report`. */
  print(report: object): Promise<void>
}

/** Kept, packed, until the import is committed: no id is shown that may be undone, and no reader holds it up. */
export function createIdTable(output: Output): IdTable {
  const pages: Buffer[] = []
  return {
    add(rows) {
      const text = output.json
        ? (pages.length > 0 ? ',' : '') + rows.map(toAsciiJson).join(',')
        : rows.map(toCsvLine).join('')
      // Copied, because zlib's answer is a slice of a larger buffer.
      pages.push(Buffer.from(deflateRawSync(text, { level: 1 })))
    },
    async print(report) {
      await output.write(
        output.json ? `${toAsciiJson(report).slice(0, -1)},"ids":[` : 'external_id,user_id,status,line\n',
      )
      for (const page of pages) await output.write(inflateRawSync(page).toString())
      if (output.json) await output.write(']}\n')
    },
  }
}

function toCsvLine({ externalId, userId, status, line }: IdRow): string {
  const text = (externalId ?? '').replace(FORMULA_START, "'")
  const id = /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  return `${id},${userId ?? ''},${status},${line}\n`
}
