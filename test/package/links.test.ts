import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import GithubSlugger from 'github-slugger'
import { marked } from 'marked'
import { expect, inject, test } from 'vitest'
import { tempDirectory } from '../support/server.js'
import { root, run } from './support/shell.js'

function tokensOf(page: string) {
  const tokens = []
  marked.walkTokens(marked.lexer(readFileSync(page, 'utf8')), (token) => void tokens.push(token))
  return tokens
}

function linksOf(page: string): string[] {
  return tokensOf(page)
    .flatMap(({ type, href, raw }) => {
      if (type === 'html') return [...raw.matchAll(/\b(?:href|src)="([^"]+)"/g)].map((match) => match[1])
      return type === 'link' || type === 'image' ? [href] : []
    })
    .filter((link) => !URL.canParse(link))
}

function anchorsOf(page: string) {
  const slugger = new GithubSlugger()
  const textOf = (token) => token.tokens?.map(textOf).join('') ?? token.text
  return tokensOf(page)
    .filter(({ type }) => type === 'heading')
    .map((heading) => slugger.slug(textOf(heading)))
}

/** The relative links in the folder's Markdown that lead to nothing inside it. */
function brokenLinks(folder: string) {
  function resolves(page: string, link: string) {
    const [path, anchor] = link.split('#').map(decodeURIComponent)
    const target = path ? join(dirname(page), path) : page
    if (relative(folder, target).startsWith('..') || !existsSync(target)) return false
    return !anchor || !target.endsWith('.md') || anchorsOf(target).includes(anchor)
  }
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.md') && !name.startsWith('node_modules'))
    .flatMap((name) => {
      const page = join(folder, name)
      return linksOf(page).flatMap((link) => (resolves(page, link) ? [] : `${name}: ${link}`))
    })
}

test('every relative link and anchor in the tarball leads somewhere inside it', async () => {
  const folder = tempDirectory()
  await run(folder, ['tar', '-xzf', inject('tarball')])
  expect(linksOf(join(folder, 'package/README.md'))).toContain('docs/embedding.md')
  expect(brokenLinks(join(folder, 'package'))).toEqual([])
})

test("the manual's index lists every page, and the README leads to it", () => {
  const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md') && name !== 'README.md')
  expect(linksOf(join(root, 'docs/README.md'))).toEqual(expect.arrayContaining(pages))
  expect(linksOf(join(root, 'README.md'))).toContain('docs/README.md')
})

test('the check finds a missing file, picture or anchor, and a link that leaves the folder', () => {
  const folder = join(tempDirectory(), 'package')
  mkdirSync(folder)
  writeFileSync(
    join(folder, 'a.md'),
    '# The `me` query\n\n[1](#the-me-query) [2](a.md#gone) [3](b.md) ![4](c.png) [5](..) `[6](code.md)`',
  )
  expect(brokenLinks(folder)).toEqual(['a.md: a.md#gone', 'a.md: b.md', 'a.md: c.png', 'a.md: ..'])
})
