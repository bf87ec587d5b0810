// ERC-4361 allows RFC 3986's reserved and unreserved characters, and the space.
const FORBIDDEN = /[^\w.~:/?#[\]@!$&'()*+,;= -]/gu
// ERC-5573 statements also quote their abilities, sometimes with ", and repeat URIs, which may hold %.
const FORBIDDEN_IN_RECAP = /[^\w.~:/?#[\]@!$&'()*+,;= "%-]/gu

/** Look-alikes for what Unicode does not decompose into ASCII. */
const LOOK_ALIKES: readonly (readonly [RegExp, string])[] = [
  [/["`‘’‚“”„«»]/g, "'"],
  [/[‐-―−|]/g, '-'],
  [/[<{]/g, '('],
  [/[>}]/g, ')'],
  [/%(?=\w)/g, ' percent '],
  [/%/g, ' percent'],
  [/ß/g, 'ss'],
  [/æ/g, 'ae'],
  [/Æ/g, 'AE'],
  [/œ/g, 'oe'],
  [/Œ/g, 'OE'],
  [/ø/g, 'o'],
  [/Ø/g, 'O'],
  [/ł/g, 'l'],
  [/Ł/g, 'L'],
  [/[đð]/g, 'd'],
  [/[ĐÐ]/g, 'D'],
  [/þ/g, 'th'],
  [/Þ/g, 'Th'],
  [/ı/g, 'i'],
]

/** The first character that a statement may not hold, given the resources of its message. */
export function findForbiddenCharacter(
  statement: string,
  resources: readonly string[] = [],
): string | undefined {
  const hasRecap = resources.some((resource: string): boolean => resource.startsWith('urn:recap:'))
  return statement.match(hasRecap ? FORBIDDEN_IN_RECAP : FORBIDDEN)?.[0]
}

/** The nearest text that a statement may hold. It is empty when nothing carries over, as with CJK. */
export function toStatementText(text: string): string {
  let plain = text.normalize('NFKD').replace(/\p{Mark}/gu, '')
  for (const [pattern, replacement] of LOOK_ALIKES) plain = plain.replace(pattern, replacement)
  return plain.replace(FORBIDDEN, ' ').replace(/ +/g, ' ').trim()
}
