// Type-checks every ts and tsx block in the docs against the built package, each as a module of its own.
// Usage: npm run check:docs [-- file.md …]
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import ts from 'typescript'
import { root } from './run.js'

const CODE_BLOCK = /^[ \t]*(`{3,})(ts|tsx|typescript)\b.*\n([\s\S]*?)^[ \t]*\1/gm

/** Their blocks import frameworks that are not installed here. The package tests check and run them. */
const RECIPES = ['recipes.md', 'next.md']

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  types: ['node', 'vite/client'],
  strict: true,
  noUncheckedSideEffectImports: true,
  skipLibCheck: true,
  noEmit: true,
}

interface Block {
  page: string
  /** The line of the opening fence. */
  line: number
  extension: string
  code: string
}

function allPages(): string[] {
  const docs = readdirSync(join(root, 'docs')).filter(
    (name) => name.endsWith('.md') && !RECIPES.includes(name),
  )
  return ['README.md', ...docs.map((name) => `docs/${name}`)].filter((page) => existsSync(join(root, page)))
}

function blocksOf(page: string): Block[] {
  const text = readFileSync(resolve(root, page), 'utf8').replaceAll('\r\n', '\n')
  return [...text.matchAll(CODE_BLOCK)].map(({ 2: language, 3: code = '', index }) => ({
    page,
    line: text.slice(0, index).split('\n').length,
    extension: language === 'tsx' ? 'tsx' : 'ts',
    code,
  }))
}

function findProblems(blocks: Block[]): string[] {
  // As if they lay in the project's root, where "siwegate" resolves through package.json's exports.
  const files = new Map(
    blocks.map((block, index) => [join(root, `block-${index}.${block.extension}`), block]),
  )
  const host = ts.createCompilerHost(OPTIONS)
  host.readFile = (path) => files.get(resolve(path))?.code ?? ts.sys.readFile(path)
  const program = ts.createProgram([...files.keys()], OPTIONS, host)

  return ts.getPreEmitDiagnostics(program).map(({ file, start = 0, messageText }) => {
    const block = file && files.get(resolve(file.fileName))
    const place = block
      ? `${block.page}:${block.line + file.getLineAndCharacterOfPosition(start).line + 1}`
      : (file?.fileName ?? 'options')
    return `${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`
  })
}

const given = process.argv.slice(2)
const blocks = (given.length > 0 ? given : allPages()).flatMap(blocksOf)
const problems = blocks.length > 0 ? findProblems(blocks) : ['Found no code block to check.']
console.log([...problems, `Code blocks: ${blocks.length}. Problems: ${problems.length}.`].join('\n'))
process.exitCode = problems.length > 0 ? 1 : 0
