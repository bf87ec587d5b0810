import { type ReactElement, type ReactNode, useId, useState } from 'react'
import { Alert, Button } from '../ui/controls.js'
import { Icon } from './icons.js'
import type { Query } from './use-query.js'

interface PanelProps {
  title: string
  /** Beside the title. */
  tools?: ReactNode
  children: ReactNode
}

export function Panel({ title, tools, children }: PanelProps): ReactElement {
  const id = useId()
  return (
    <section className="panel" aria-labelledby={id}>
      <div className="panel-head">
        <h2 id={id}>{title}</h2>
        {tools}
      </div>
      {children}
    </section>
  )
}

export function Pill({ tone, children }: { tone: 'good' | 'bad' | 'wait'; children: string }): ReactElement {
  return (
    <span className="pill" data-tone={tone}>
      {children}
    </span>
  )
}

interface ChoiceProps<Value> {
  label: string
  options: [value: Value, name: string][]
  value: Value
  onChange(value: Value): void
}

export function Choice<Value>({ label, options, value, onChange }: ChoiceProps<Value>): ReactElement {
  return (
    <fieldset className="choice" aria-label={label}>
      {options.map(([option, name]) => (
        <button key={name} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {name}
        </button>
      ))}
    </fieldset>
  )
}

/** Shown only if the query failed. */
export function Failure({ of: { error, loading, reload } }: { of: Query<unknown> }): ReactElement | null {
  if (!error) return null
  return (
    <div className="failure">
      <Alert>{error.message}</Alert>
      <Button busy={loading} onClick={reload}>
        Try again
      </Button>
    </div>
  )
}

interface Pages {
  after: string | undefined
  number: number
  forward(next: string): void
  back(): void
}

/** Remembers the way through a list's pages, and starts over when `selection` changes. */
export function usePages(selection: string): Pages {
  const [way, setWay] = useState<{ selection: string; cursors: string[] }>({ selection, cursors: [] })
  if (way.selection !== selection) setWay({ selection, cursors: [] })
  const { cursors } = way
  return {
    after: cursors[cursors.length - 1],
    number: cursors.length + 1,
    forward: (next) => setWay({ selection, cursors: [...cursors, next] }),
    back: () => setWay({ selection, cursors: cursors.slice(0, -1) }),
  }
}

interface PagerProps {
  pages: Pages
  next: string | null | undefined
  loading: boolean
  /** What is on this page, for screen readers too. */
  summary: string
}

export function Pager({ pages, next, loading, summary }: PagerProps): ReactElement {
  const hasPages = pages.number > 1 || Boolean(next)
  return (
    <div className="pager">
      <p role="status">{hasPages && summary ? `Page ${pages.number} · ${summary}` : summary}</p>
      {hasPages && (
        <>
          <Button disabled={pages.number === 1} onClick={pages.back}>
            <Icon name="back" />
            Newer
          </Button>
          <Button disabled={!next} onClick={() => next && !loading && pages.forward(next)}>
            Older
            <Icon name="next" />
          </Button>
        </>
      )}
    </div>
  )
}
