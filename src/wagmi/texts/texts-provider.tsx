import { createContext, type ReactElement, type ReactNode, useContext, useMemo } from 'react'
import { english, type Texts } from '../../shared/english.js'

// Null by default, so that an app with no components does not bundle the texts.
const TextsContext = createContext<Texts | null>(null)

export interface TextsProviderProps {
  /** What is left out stays as it is. */
  texts: Partial<Texts>
  children?: ReactNode
}

/** Replaces texts in the components inside it. */
export function TextsProvider({ texts, children }: TextsProviderProps): ReactElement {
  const outer = useTexts()
  const value = useMemo(() => {
    const given = Object.fromEntries(Object.entries(texts).filter(([, text]) => text !== undefined))
    return { ...outer, ...given, errors: { ...outer.errors, ...texts.errors } }
  }, [outer, texts])
  return <TextsContext.Provider value={value}>{children}</TextsContext.Provider>
}

export function useTexts(): Texts {
  return useContext(TextsContext) ?? english
}
