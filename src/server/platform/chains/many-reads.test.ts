import { readFileSync } from 'node:fs'
import solc from 'solc'
import { expect, test } from 'vitest'
import { BYTECODE } from './many-reads.js'

test('the bytecode is what its source compiles to', () => {
  const input = {
    language: 'Yul',
    sources: { source: { content: readFileSync(new URL('many-reads.yul', import.meta.url), 'utf8') } },
    // Some chains lack the newer opcodes, such as PUSH0.
    settings: { evmVersion: 'london', outputSelection: { '*': { '*': ['evm.bytecode.object'] } } },
  }
  const { contracts } = JSON.parse(solc.compile(JSON.stringify(input)))
  expect(BYTECODE).toBe(contracts.source.ManyReads.evm.bytecode.object)
})
