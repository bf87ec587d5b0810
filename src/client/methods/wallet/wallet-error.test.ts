import { expect, test } from 'vitest'
import { toWalletError } from './wallet-error.js'

test.each([
  [{ code: 4001 }, 'USER_REJECTED'],
  [{ code: '4001' }, 'USER_REJECTED'],
  [{ code: 5000 }, 'USER_REJECTED'],
  [{ code: 'ACTION_REJECTED' }, 'USER_REJECTED'],
  [{ code: -32000, data: { code: 4001 } }, 'USER_REJECTED'],
  [{ code: -32603, data: { originalError: { code: 4001 } } }, 'USER_REJECTED'],
  [{ code: -32603, cause: { error: { code: 5000 } } }, 'USER_REJECTED'],
  [{ code: -32000, message: '{"code":5000,"message":"No"}' }, 'USER_REJECTED'],
  [
    { code: -32603, message: 'Ledger device: Condition of use not satisfied (denied by the user?)' },
    'USER_REJECTED',
  ],
  ['User canceled', 'USER_REJECTED'],
  [{ code: -32002 }, 'WALLET_REQUEST_PENDING'],
  [{ code: -32603, data: { code: -32002 } }, 'WALLET_REQUEST_PENDING'],
  [{ code: -32603, message: 'Device is locked' }, 'WALLET_ERROR'],
  [{ code: -32000, message: 'Request rejected by the relay' }, 'WALLET_ERROR'],
  [{ code: 4100 }, 'WALLET_ERROR'],
  [undefined, 'WALLET_ERROR'],
])('%j is %s', (thrown, code) => {
  expect(toWalletError(thrown).code).toBe(code)
})

test("quotes the wallet's own words rather than a library's", () => {
  const thrown = new Error('An internal error was received.', { cause: { message: 'Device is locked' } })
  expect(toWalletError(thrown).message).toBe('Your wallet could not sign: "Device is locked".')
})

test('survives an error that contains itself', () => {
  const thrown = { code: 1 }
  thrown.cause = thrown
  expect(toWalletError(thrown).code).toBe('WALLET_ERROR')
})
