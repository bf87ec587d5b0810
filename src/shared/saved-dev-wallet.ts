/** Where in localStorage the throw-away wallet keeps itself. */
export const DEV_WALLET_KEY = 'siwegate.throw-away-wallet'

export interface SavedDevWallet {
  privateKey: `0x${string}`
  connected: boolean
  chainId?: `0x${string}`
}
