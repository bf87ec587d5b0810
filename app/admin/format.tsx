import type { ReactElement } from 'react'
import { english } from '../../src/shared/english.js'

const NUMBER = new Intl.NumberFormat('en')
const DATE = new Intl.DateTimeFormat('en', { dateStyle: 'medium' })
const DATE_AND_TIME = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' })

export const formatNumber = (value: number): string => NUMBER.format(value)

export const counted = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`

export const methodName = (type: string): string => english.methodName(type)

/** In the reader's time zone. */
export function Time({ at, dateOnly }: { at: string; dateOnly?: boolean }): ReactElement {
  return (
    <time dateTime={at} title={at}>
      {(dateOnly ? DATE : DATE_AND_TIME).format(new Date(at))}
    </time>
  )
}

/** What a user wrote, unable to reorder itself or the text around it. */
export function UserText({ text, className }: { text: string; className?: string }): ReactElement {
  return <bdi className={className}>{text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, '\uFFFD')}</bdi>
}
