import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

/** Compiles one of this folder's servers ahead, so that no loader counts toward its memory or its start. Gives the file. */
export function compileServer(name: string): string {
  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ESNext }
  const code = ts.transpile(readFileSync(here(`${name}.ts`), 'utf8'), compilerOptions)
  mkdirSync(here('dist'), { recursive: true })
  // This folder is a package of its own, in which siwegate is not installed.
  const entry = new URL('../dist/server/index.js', import.meta.url)
  writeFileSync(here(`dist/${name}.js`), code.replace("'siwegate'", JSON.stringify(entry)))
  return here(`dist/${name}.js`)
}
