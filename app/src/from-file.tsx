import { Fragment, type ReactNode } from 'react'
import { english, type Texts } from '../../src/shared/english.js'
import type { PageTexts } from '../../src/shared/page-data.js'
import { PLACEHOLDER, TEXT_PLACEHOLDERS, type TextKey } from '../../src/shared/text-placeholders.js'

/** Only `RequireAuth` shows these, and the page has none. */
type RoleText =
  | 'noAccess'
  | 'youNeed'
  | 'requirement'
  | 'nobodyHasAccess'
  | 'addAnotherWallet'
  | 'checkAgain'
  | 'stillNoAccess'
  | 'notChecked'
  | 'checkLater'
  | 'stillNotChecked'
  | 'accessNotSetUp'

type PlainText = Exclude<keyof Texts, RoleText | 'errors' | 'methodName' | 'time'>

/** Typed by the dictionary, so that a text cannot be added to it and left out of the file's format. */
const PLACEHOLDERS: Record<PlainText | TextKey, readonly string[]> = TEXT_PLACEHOLDERS

/** The whole dictionary, with the texts of an APP_TEXTS file in the place of the English ones. */
export function fromFile({ lang, dir, errors, methodName, unknownDevice, ...given }: PageTexts): Texts {
  /** Unicode's isolates keep an address or a Latin name in one piece inside right-to-left text. */
  const isolated = (value: unknown): string => (dir === 'rtl' ? `\u2068${value}\u2069` : String(value))
  const list = new Intl.ListFormat(lang ?? 'en')
  const spell = (value: unknown): string =>
    Array.isArray(value) ? list.format(value.map(isolated)) : isolated(value)

  const fill = (text: string, names: readonly string[], values: unknown[]): string =>
    text.replace(PLACEHOLDER, (_, name: string) => spell(values[names.indexOf(name)]))

  /** For a text whose one placeholder is an element. */
  const around = (text: string, element: ReactNode): ReactNode =>
    // biome-ignore lint/suspicious/noArrayIndexKey: the pieces never change places
    text.split(PLACEHOLDER).map((piece, at) => <Fragment key={at}>{at % 2 ? element : piece}</Fragment>)

  const texts: Texts = { ...english, errors: { ...english.errors, ...errors } }
  for (const [key, text] of Object.entries(given)) {
    const names = PLACEHOLDERS[key as TextKey]
    Reflect.set(texts, key, names.length === 0 ? text : (...values: unknown[]) => fill(text, names, values))
  }

  const { agreement, codeSentTo } = given
  const { device } = texts
  const rateLimited = errors?.RATE_LIMITED
  if (rateLimited) {
    // A refusal by a proxy may not say how long to wait.
    texts.errors.RATE_LIMITED = ({ retryAfterSeconds = 60 }) =>
      fill(rateLimited, ['seconds'], [retryAfterSeconds])
  }
  if (codeSentTo) texts.codeSentTo = (email) => around(codeSentTo, email)
  if (agreement) {
    const and = list.formatToParts([texts.terms, texts.privacy]).find(({ type }) => type === 'literal')?.value
    texts.agreement = (terms, privacy) =>
      around(
        agreement,
        <>
          {terms}
          {terms && privacy && and}
          {privacy}
        </>,
      )
  }
  texts.device = (browser, system) =>
    browser && system
      ? device(browser, system)
      : (browser ?? system ?? unknownDevice ?? english.device(browser, system))
  texts.methodName = (type) => methodName?.[type] ?? english.methodName(type)
  texts.time = (time) => time.toLocaleString(lang, { dateStyle: 'medium', timeStyle: 'short' })
  return texts
}
