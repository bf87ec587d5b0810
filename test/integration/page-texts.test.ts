import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { english } from '../../src/shared/english.js'
import { AUTH_METHOD_TYPES } from '../../src/shared/method-types.js'
import { TEXT_PLACEHOLDERS } from '../../src/shared/text-placeholders.js'
import { startServer, tempDirectory } from '../support/server.js'

function start(content: object | string | Buffer) {
  const directory = tempDirectory()
  const asItIs = typeof content === 'string' || Buffer.isBuffer(content)
  writeFileSync(join(directory, 'texts.json'), asItIs ? content : JSON.stringify(content))
  return startServer({ directory, settings: { APP_TEXTS: 'texts.json' } })
}

async function served(content) {
  const html = await (await fetch((await start(content)).url)).text()
  return { html, texts: JSON.parse(/id="siwegate-page">(.*?)<\/script>/s.exec(html)[1]).texts }
}

test('docs/texts.json is the English dictionary, and is accepted as it is', async () => {
  /** These take elements or a list, or are only part of an entry of the dictionary. */
  const spelledOut = {
    agreement: 'By continuing you accept the {links}.',
    codeSentTo: 'We sent a code to {email}.',
    deleteWarning: english.deleteWarning(['{methods}']),
    unknownDevice: english.device(undefined, undefined),
  }
  const entries = Object.entries(TEXT_PLACEHOLDERS).map(([key, names]) => [
    key,
    spelledOut[key] ?? (names.length ? english[key](...names.map((name) => `{${name}}`)) : english[key]),
  ])
  const file = {
    lang: 'en',
    dir: 'ltr',
    ...Object.fromEntries(entries),
    methodName: Object.fromEntries(AUTH_METHOD_TYPES.map((type) => [type, english.methodName(type)])),
    errors: english.errors,
  }
  await expect(`${JSON.stringify(file, null, 2)}\n`).toMatchFileSnapshot('../../docs/texts.json')
  expect((await served(file)).texts).toEqual(file)
})

test('the language, the title and the note on JavaScript are in the HTML, as text', async () => {
  const text = '</title></noscript></script><b>$&'
  const { html, texts } = await served({ lang: 'pt-br', signIn: text, needsScript: text })
  expect(html).toContain('<html lang="pt-BR" dir="ltr">')
  expect(html).toMatch(/<title>[^<]+\$&#38;<\/title>.*<noscript>[^<]+\$&#38;<\/noscript>/s)
  expect(html).not.toContain('<b>')
  expect(texts.signIn).toBe(text)
})

test.each([
  [{ lang: 'he' }, 'rtl'],
  [{ lang: 'fa-IR' }, 'rtl'],
  [{ lang: 'ar', dir: 'ltr' }, 'ltr'],
  [{ dir: 'rtl' }, 'rtl'],
  [{}, 'ltr'],
])('%j runs %s', async (file, dir) => {
  expect((await served(file)).html).toContain(` dir="${dir}">`)
})

test.each(['utf8', 'utf16le'])('reads %s with a byte-order mark', async (encoding) => {
  expect((await served(Buffer.from('\uFEFF{"back":"Zurück"}', encoding))).texts.back).toBe('Zurück')
})

test.each([
  [{ signin: 'a', nothing: 'b' }, /"signin" is not a text of the page \(write "signIn"\); "nothing" is not/],
  [{ constructor: 'a' }, '"constructor" is not a text'],
  [{ back: 3 }, '"back" must be a string'],
  [{ back: ' ' }, '"back" must be a string that is not empty'],
  [{ signInTo: 'Zu {name}' }, '"signInTo" has "{name}", but takes {app}'],
  [{ signInTo: 'Zu {{app}}' }, '"signInTo" has a stray brace'],
  [{ back: '{app}' }, 'takes no placeholder'],
  [{ agreement: 'Ja.' }, '"agreement" must have {links}'],
  [{ errors: { CODE_WRONG: 'a' } }, '"errors.CODE_WRONG" is not a text'],
  [{ methodName: 'a' }, '"methodName" must be an object'],
  [{ lang: 'German' }, '"lang" must be a language tag'],
  [{ lang: 'de_DE' }, '"lang" must be a language tag'],
  [{ dir: 'right' }, '"dir" must be "ltr" or "rtl"'],
  ['{\n"back": "a"\n"close": "b"}', 'is not JSON (line 3'],
  ['[]', 'must hold an object'],
  [Buffer.from('{"back":"Zurück"}', 'latin1'), 'save it again as UTF-8'],
])('refuses a file with a mistake, and names it (%#)', async (content, problem) => {
  await expect(start(content)).rejects.toThrow(problem)
})
