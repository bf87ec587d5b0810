// The server refuses this file's chunk in production, by its name. Nothing else may import the wallet.
export { createDevWallet } from 'siwegate/dev-wallet'
