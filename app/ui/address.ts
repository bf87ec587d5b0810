import { getAddress, isAddress } from 'viem'

export const checksummed = (address: string): string =>
  isAddress(address, { strict: false }) ? getAddress(address) : address

/** As the components spell it: four characters from each end, after any 0x. */
export const shortAddress = (address: string): string =>
  checksummed(address).replace(/^((?:0x)?.{4}).*(.{4})$/, '$1…$2')
