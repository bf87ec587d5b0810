import { readDevice } from '../../../shared/devices.js'
import type { UserAuthTable } from '../../platform/db/tables.js'

/** By the AAGUID that each gives its passkeys. It is only a name: nothing vouches for it. */
const KEEPERS: Record<string, string> = {
  'fbfc3007-154e-4ecc-8c0b-6e020557d7bd': 'iCloud Keychain',
  'dd4ec289-e01d-41c9-bb89-70fa845d4bf2': 'iCloud Keychain',
  'ea9b8d66-4d01-1d21-3ce4-b6b48cb575d4': 'Google Password Manager',
  '08987058-cadc-4b81-b6e1-30de50dcbe96': 'Windows Hello',
  '9ddd1817-af5a-4672-a2b9-3e3dd95000a9': 'Windows Hello',
  '6028b017-b1d4-4c02-b4b3-afcdafc96bb2': 'Windows Hello',
  '53414d53-554e-4700-0000-000000000000': 'Samsung Pass',
  'bada5566-a7aa-401f-bd96-45619a55120d': '1Password',
  'd548826e-79b4-db40-a3d8-11116f7e8349': 'Bitwarden',
  '531126d6-e717-415c-9320-3d9aa6981239': 'Dashlane',
  '50726f74-6f6e-5061-7373-50726f746f6e': 'Proton Pass',
}

/** What the account page calls a new passkey: where it is kept, with a number if the user has one of that name. */
export function namePasskey(
  aaguid: string,
  { authenticatorAttachment }: { authenticatorAttachment?: string },
  userAgent: string | undefined,
  others: UserAuthTable[],
): string {
  const device =
    authenticatorAttachment === 'cross-platform'
      ? 'Phone or security key'
      : readDevice(userAgent ?? null)
          .filter(Boolean)
          .join(', ')
  const name = KEEPERS[aaguid] ?? (device || 'Passkey')
  const taken = new Set(others.map(({ label }) => label))
  let numbered = name
  for (let number = 2; taken.has(numbered); number++) numbered = `${name} (${number})`
  return numbered
}
