import { Tokenizer, TokenParser, TokenType } from '@streamparser/json'
import { UnreadableText } from './decode-text.js'
import { MAX_NESTING } from './limits.js'

type Parsed = Parameters<TokenParser['onValue']>[0]

/** Each call throws `UnreadableText`, which names the line. */
export interface JsonReader {
  write(text: string): void
  end(): void
}

/** Reads JSON values that follow one another. `onValue` gets each, inner ones first, with the line that it starts on. */
export function createJsonReader(onValue: (parsed: Parsed, line: number) => void): JsonReader {
  // Line ends come as tokens, so that they can be counted.
  const tokenizer = new Tokenizer({ separator: '\n' })
  const parser = new TokenParser({ separator: '' })
  const openedOn: number[] = []
  let line = 1
  let valueLine = 1
  let commaLine: number | undefined

  tokenizer.onToken = (parsed) => {
    const { token } = parsed
    if (token === TokenType.SEPARATOR) return void line++
    const opens = token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET
    const closes = token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET
    if (opens && openedOn.push(line) > MAX_NESTING)
      throw new UnreadableText(`is nested more than ${MAX_NESTING} levels deep on line ${line}`)
    if (closes && commaLine)
      throw new UnreadableText(`is not valid JSON on line ${commaLine}: nothing follows its last comma`)
    commaLine = token === TokenType.COMMA ? line : undefined
    valueLine = (closes && openedOn.pop()) || line
    parser.write(parsed)
  }
  parser.onValue = (parsed) => onValue(parsed, valueLine)

  function attempt(step: () => void, problem: string): void {
    try {
      step()
    } catch (error) {
      throw error instanceof UnreadableText ? error : new UnreadableText(`${problem} on line ${line}`)
    }
  }
  return {
    write: (text) => attempt(() => tokenizer.write(text), 'is not valid JSON'),
    end() {
      attempt(() => tokenizer.end(), 'is not valid JSON: it is cut short')
      attempt(() => parser.end(), 'is not valid JSON: it is cut short')
    },
  }
}
