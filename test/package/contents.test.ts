import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { publint } from 'publint'
import ts from 'typescript'
import { describe, expect, inject, test } from 'vitest'
import { tempDirectory } from '../support/server.js'
import { root, run } from './support/shell.js'

const read = (path: string) => readFileSync(join(root, path), 'utf8')
const manifest = JSON.parse(read('package.json'))
const entries = Object.entries(manifest.exports).filter(([, target]) => target.types)

test('publint has no remark on the tarball', async () => {
  const tarball = new Uint8Array(readFileSync(inject('tarball'))).buffer
  expect((await publint({ pack: { tarball } })).messages).toEqual([])
})

test('the tarball holds the build and its papers, and no tests or settings', async () => {
  const files = (await run(root, ['tar', '-tzf', inject('tarball')])).trim().split('\n')
  const expected = [
    /^package\/(dist\/.+|package\.json|schema\.graphql|README\.md|SECURITY\.md|LICENSE)$/,
    /^package\/docs\/.+\.(md|png)$/,
    /^package\/examples\/.+\.(md|tsx?|json|html|css|vue)$/,
    /^package\/(docs\/texts\.json|examples\/proxy\/(Caddyfile|nginx\.conf|\w+\.yaml|members\.csv))$/,
    /^package\/app\/src\/ensure-storage\.ts$/,
  ]
  // What lies in node_modules is secp256k1 and its dependencies, as their authors published them.
  const own = files.filter((file) => !file.startsWith('package/node_modules/'))
  const unwanted = /\.test\.|\/\.|node_modules|package-lock/
  expect(files).toContain('package/dist/app/index.html')
  expect(files).toContain('package/node_modules/secp256k1/prebuilds/linux-x64/secp256k1.glibc.node')
  expect(own.filter((file) => !expected.some((kind) => kind.test(file)) || unwanted.test(file))).toEqual([])
})

test('no lockfile names a registry', async () => {
  const lockfiles = (await run(root, ['git', 'ls-files', '*package-lock.json'])).trim().split('\n')
  for (const file of lockfiles) expect(read(file).match(/"resolved": "https?:.*/)?.[0], file).toBeUndefined()
})

test('npm 10, which comes with Node 20 and 22, accepts the lockfile', async () => {
  const folder = tempDirectory()
  for (const file of ['package.json', 'package-lock.json']) writeFileSync(join(folder, file), read(file))
  const npm10 = ['npm', 'exec', '--yes', '--', 'npm@10.8.2']
  expect(await run(folder, [...npm10, 'ci', '--dry-run', '--ignore-scripts'])).toMatch(/added \d+ packages/)
})

test('the exports, types included, are those in exports.txt', async () => {
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(root, types)),
    { module: ts.ModuleKind.NodeNext, types: [] },
  )
  const checker = program.getTypeChecker()
  const lines = Object.entries(manifest.exports).flatMap(([path, { types }]) => {
    const module = types && checker.getSymbolAtLocation(program.getSourceFile(join(root, types)))
    const names = (module ? checker.getExportsOfModule(module) : []).map((symbol) =>
      checker.getAliasedSymbol(symbol).flags & ts.SymbolFlags.Value ? symbol.name : `type ${symbol.name}`,
    )
    return [`siwegate${path.slice(1)}`, ...names.sort().map((name) => `  ${name}`)]
  })
  // After adding an export: npm run test:package -- contents --update
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('exports.txt')
})

describe('what an entry imports, lazily too', () => {
  function reach(entry: string) {
    const [files, packages] = [new Set([join(entry)]), new Set<string>()]
    for (const file of files) {
      for (const { fileName } of ts.preProcessFile(read(file)).importedFiles) {
        if (fileName.startsWith('.')) files.add(join(dirname(file), fileName))
        else packages.add(/^(@[^/]+\/)?[^/]+/.exec(fileName)[0])
      }
    }
    const folders = new Set([...files].map((file) => file.split(/[\\/]/)[1]))
    return { folders: [...folders], packages: [...packages] }
  }
  const dependencies = Object.keys(manifest.dependencies)
  const onServer = (name: string) => name.startsWith('node:') || dependencies.includes(name)
  const oneOf = (names: string[]) => (name: string) => names.includes(name)

  test.each([
    [manifest.bin.siwegate, ['cli', 'server', 'siwe'], onServer],
    // Its bundle holds what it needs of siwe/.
    [manifest.exports['.'].default, ['server'], onServer],
    [manifest.exports['./testing'].default, ['testing', 'server', 'siwe', 'client'], onServer],
    [
      manifest.exports['./next'].default,
      ['next', 'server', 'siwe'],
      (name) => name === 'next' || onServer(name),
    ],
    [manifest.exports['./verify'].default, ['verify'], oneOf(['jose'])],
    [
      manifest.exports['./siwe'].default,
      ['siwe'],
      oneOf(['@noble/hashes', 'viem', 'secp256k1', '@bitauth/libauth', 'tldts']),
    ],
    [manifest.exports['./client'].default, ['client'], oneOf([])],
    [manifest.exports['./dev-wallet'].default, ['dev-wallet'], oneOf(['viem'])],
    // viem, which wagmi needs too, spells an address with its checksum.
    [manifest.exports['./wagmi'].default, ['wagmi', 'client'], oneOf(['react', 'wagmi', 'viem'])],
    [
      manifest.exports['./react'].default,
      ['react', 'wagmi', 'client'],
      oneOf(['@rainbow-me/rainbowkit', 'react', 'wagmi', 'viem']),
    ],
  ])('%s', (entry, ownFolders, mayImport) => {
    const { folders, packages } = reach(entry)
    expect(folders.filter((folder) => folder !== 'shared').sort()).toEqual(ownFolders.sort())
    expect(packages.filter((name) => !mayImport(name))).toEqual([])
  })
})

test('the docs check names the line of a wrong block, and keeps blocks apart', async () => {
  const page = join(tempDirectory(), 'page.md')
  const block = (code: string) => `\`\`\`ts\n${code}\n\`\`\`\n`
  const right = block(
    "import { createTokenVerifier } from 'siwegate/verify'\nconst same = createTokenVerifier",
  )
  writeFileSync(page, right + right + block("import { missing } from 'siwegate/verify'"))
  await expect(run(root, ['npm', 'run', 'check:docs', '--', page])).rejects.toThrow(
    /page\.md:10: .*'missing'.*\nCode blocks: 3\. Problems: 1\./,
  )
})
