import { quote } from '../../../shared/quote.js'
import { TransferError } from '../../core/transfer/errors.js'
import { asArgument, type Column } from './csv-columns.js'
import { badValue, MAX_LISTED_PROBLEMS } from './findings.js'

// Each pattern is tried on a name's words in lower case, with a space between them and no accents. A letter that a
// legacy code page has lost is a space too. A false alarm costs one flag, and a miss may cost an account.

const VERIFIED =
  /v.?rif|confirm|conferm|best.{0,2}tigt|bevestig|validat|validad|\b(?:in|is)?valid\b|e?mailvalid|mail ?(?:ok|checked)\b|\b(?:un)?proven\b|activated|bounce|dogrula|подтвер|верифи|验证|驗證|認証|认证|確認|인증/
const BANNED =
  /\b(?:is|user|shadow)?ban(?:s|ned\w*|ni|nie|ido|eado|nato|reason|expires|until|date)?\b|banned|\b(?:is|user)?(?:b?lock(?:ed\w*|out\w*)|frozen)\b|^(?:is )?block$|(?:black|block|deny) ?list|disabl|suspen[ds]|d.?(?:e|es|is|s)a[ck]tiv|ina[ck]tiv|revok|sanction|restricted|\b(?:kicked|flagged|sybil|spam(?:mer)?)\b|sperr|bloqu|blocca|geblok|блокир|забан|封禁|禁用|凍結|停止|차단|정지/
const DELETED =
  /delet|\bis del$|\bdel fla?g\b|remov|erased|purged|trashed|archiv|destroyed|discarded|anonymi[sz]ed|terminated|\bclosed\b|gel.{0,2}scht|supprim|elimina|borrad|exclu[i ]|verwijder|удал|删除|刪除|削除|退会|삭제|탈퇴/
const ENABLED =
  /^(?:(?:is|user|account|login|not|non) ?)*(?:a[ck]tive?|enabled|actif|activo|ativo|attivo|approved|allowed|can (?:log|sign) ?in)(?: flag| user)?$/
const HOLDINGS =
  /^(?:value|count|units|share|percent(?:age)?)$|balance|quantit|\bqty\b|amount|holding|\b(?:held|owned|nfts?|tokens|shares)\b|(?:token|nft) ?(?:ids?|count)\b|saldo|\bsolde\b|guthaben|\bmenge\b|cantidad|quantidade|баланс|余额|餘額|持有|数量|残高|保有|잔액|보유/
const STATUS = /\b(?:status|state|role|statut|estado|stato)$|^(?:user|account|e?mail)status$|статус|状态/
const UNPROVEN = /^(?:pending|invited|rejected|denied|false)$/
const NEGATED = /\b(?:un(?!til)|not|non|no\b|nicht|invalid|needs|pending|requires?)|bounce/
/** A code or a date of sending is there before anything is proven. */
const ONLY_ASKED = /token|code|sent|expir|request/

/** Refuses a file with a column that is not read, and may say who must not get in. */
export function refuseUnreadColumns(columns: Column[]): void {
  const problems = columns.flatMap((column) => {
    const advice = (!column.holds || column.holds === 'counted') && adviceOn(column, columns)
    return advice ? `The column ${quote(column.name)} is not read, but ${advice}.` : []
  })
  if (problems.length === 0) return
  const lines = [...problems.slice(0, MAX_LISTED_PROBLEMS), 'Nothing was imported.']
  throw new TransferError('BAD_EXPORT', lines.join('\n'))
}

function adviceOn(column: Column, columns: Column[]): string | undefined {
  // Dynamic starts every name with these words.
  const words = wordsOf(column.name).replace(/^verified credential /, '')
  const [theirs, isNegated] = [asArgument(column), NEGATED.test(words)]
  const ignore = `--ignore ${theirs}`
  const byHand = `Take out what must not be imported, and add ${ignore}`
  const mapOrIgnore = (field: string, condition: string): string =>
    isNegated ? byHand : `If ${condition}, add --map ${field}=${theirs}. To pass over it, add ${ignore}`

  if (BANNED.test(words) || DELETED.test(words))
    return `may mark banned or deleted users. ${mapOrIgnore('disabled', 'it holds true or a time for them')}`
  if (ENABLED.test(words))
    return `may mark banned users. ${mapOrIgnore('enabled', 'it is true for all others')}`
  if (VERIFIED.test(words)) {
    const mayBeVerdict = !ONLY_ASKED.test(words) && columns.some(({ holds }) => holds === 'email')
    const asVerdict = mapOrIgnore('email_verified', 'it holds true or a time for each verified email address')
    return `may say what is verified. ${mayBeVerdict ? asVerdict : byHand}`
  }
  if (!HOLDINGS.test(words)) return undefined
  const id = columns.find(({ holds, name }) => holds === 'id' && !/user|external/i.test(name))
  const ofToken = id
    ? `. If ${quote(id.name)} is a token's id, add --ignore ${asArgument(id)} too, or all its holders become one user`
    : ''
  return `suggests a list of holders, not of users. To import them all the same, add ${ignore}${ofToken}`
}

/** A "status" is harmless or not by what it holds. */
export function findStatusColumns(columns: Column[]): Column[] {
  return columns.filter(({ holds, name }) => !holds && STATUS.test(wordsOf(name)))
}

/** Throws `badValue`. */
export function refuseStatus(column: Column, text: string): void {
  const words = wordsOf(text)
  const isUnproven =
    UNPROVEN.test(words) || ((VERIFIED.test(words) || ENABLED.test(words)) && NEGATED.test(words))
  if (!isUnproven && !BANNED.test(words) && !DELETED.test(words)) return
  throw badValue(
    `The column ${quote(column.name)} is not read, but says ${quote(text)}. Take out such rows, or add --ignore ${asArgument(column)}.`,
  )
}

function wordsOf(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/\P{L}+/gu, ' ')
    .trim()
}
