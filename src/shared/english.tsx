import type { ReactNode } from 'react'
import type { AuthErrorCode } from './errors.js'
import { OAUTH_PROVIDER_NAMES } from './method-types.js'
import type { Requirement } from './requirement.js'

/** What went wrong, as the server or the client put it. */
interface Problem {
  message: string
  retryAfterSeconds: number | undefined
}

type ErrorTexts = Partial<Record<AuthErrorCode, string | ((problem: Problem) => string)>>

const METHOD_NAMES: Record<string, string> = {
  WEB3_WALLET: 'Wallet',
  SOLANA_WALLET: 'Solana wallet',
  PASSKEY: 'Passkey',
  EMAIL: 'Email',
  ...OAUTH_PROVIDER_NAMES,
}

/** Inside a sentence a brand keeps its capital, and a description does not. */
const inSentence = (name: string): string => (/ [a-z]/.test(name) ? name.toLowerCase() : name)

const NOT_SET_UP = 'Sign-in is not set up correctly here. Tell the owner of this site.'
const TOO_LATE = 'That request has expired. Try again.'
const NOT_CHECKED = 'The signature could not be verified. Try again.'

/** A code that is not here has a message that is already meant for visitors. */
const errors: ErrorTexts = {
  DOMAIN_NOT_ALLOWED: NOT_SET_UP,
  METHOD_NOT_CONFIGURED: NOT_SET_UP,
  ACCOUNT_DISABLED: 'This account is disabled. Ask the owner of this site for help.',
  BROWSER_UNSUPPORTED: 'This browser blocks something that signing in needs. Try another browser.',
  RPC_NOT_CONFIGURED: 'This site cannot check smart wallets on this network. Choose another way to sign in.',
  RPC_UNAVAILABLE: 'Your wallet cannot be checked just now: a network is out of reach. Try again shortly.',
  CHAIN_NOT_SUPPORTED: 'This site does not use that network. Switch to another in your wallet.',
  WALLET_CHAIN_MISMATCH: 'This smart wallet’s account is on another network. Switch to it to sign in.',
  MESSAGE_EXPIRED: TOO_LATE,
  NONCE_INVALID: TOO_LATE,
  MESSAGE_INVALID: NOT_CHECKED,
  MESSAGE_NOT_YET_VALID: NOT_CHECKED,
  INVALID_SIGNATURE: NOT_CHECKED,
  WALLET_ERROR: 'Your wallet could not finish the request. Check that it is unlocked, and try again.',
  PASSKEY_EXISTS: 'This device already has a passkey for your account.',
  PASSKEY_ERROR: 'Your device could not use a passkey. Try again, or choose another way.',
  SERVICE_UNAVAILABLE: 'The sign-in server cannot be reached.',
  INTERNAL_ERROR: 'Something went wrong. Try again.',
}

/** Every text of the components. Its shape is the type `Texts`. */
export const english = {
  errors,
  back: 'Back',
  close: 'Close',
  cancel: 'Cancel',
  tryAgain: 'Try again',
  logOut: 'Log out',
  /** SOME_TYPE, which only a newer server knows, is shown as "Some type". */
  methodName: (type: string): string =>
    METHOD_NAMES[type] ?? type.charAt(0) + type.slice(1).toLowerCase().replaceAll('_', ' '),

  // Choosing a way in
  signIn: 'Sign in',
  signInTo: (app: string): string => `Sign in to ${app}`,
  intro: 'Signing in is free and sends no transaction.',
  keepsTrying: 'The server cannot be reached. This page keeps trying by itself.',
  tryAgainNow: 'Try again now',
  or: 'or',
  connectWallet: 'Connect Wallet',
  disconnect: 'Disconnect',
  showAllWallets: (count: number): string => `Show all ${count} wallets`,
  lastUsed: 'Last used',
  browserWallet: 'Browser Wallet',
  /** For a wallet that may have both chains. */
  walletOnChain: (wallet: string, chain: string): string => `${wallet} (${chain})`,
  noWallet: 'No wallet was found in this browser.',
  installOne: 'Install one, then reload this page.',
  openInOne: 'Open this page in your wallet’s app.',
  install: (wallet: string): string => `Install ${wallet}`,
  openIn: (wallet: string): string => `Open in ${wallet}`,
  continueWith: (provider: string): string => `Continue with ${inSentence(provider)}`,
  terms: 'Terms of Service',
  privacy: 'Privacy Policy',
  /** Each is a link, or undefined. */
  agreement: (terms: ReactNode, privacy: ReactNode): ReactNode => (
    <>
      By continuing you accept the {terms}
      {terms && privacy && ' and the '}
      {privacy}.
    </>
  ),

  // With a wallet
  yourWallet: 'your wallet',
  confirmIn: (wallet: string): string => `Confirm in ${wallet}`,
  approveConnection: 'Approve the connection, then sign the message.',
  signMessage: 'Sign the message to prove that this wallet is yours. If nothing opened, choose Sign in.',
  confirmInWallet: 'Confirm in your wallet. If nothing opened, choose Sign in.',
  waitingForOwners: 'Approval is under way',
  ownersMustApprove: 'Waiting for the wallet’s other owners to approve. This page goes on by itself.',
  notSignedIn: 'You are not signed in yet',
  cannotSignIn: 'You cannot sign in',
  declined: 'You declined the request. Sign in when you are ready.',
  chooseAnother: 'Choose another way',
  wrongNetwork: 'Wrong network',
  switchNetwork: 'Switch network',
  switchToSignIn: 'Switch to a supported network to sign in.',
  switchTo: (network: string): string => `Switch to ${network}`,
  notSwitched: 'The network was not changed. Switch it in your wallet.',

  // With email or a provider
  emailAddress: 'Email address',
  emailPlaceholder: 'you@example.com',
  sendCode: 'Email me a code',
  checkEmail: 'Check your email',
  code: 'Six-digit code',
  codeSentTo: (email: ReactNode): ReactNode => <>We sent a code to {email}.</>,
  verifyCode: 'Verify code',
  resend: 'Resend code',
  resendIn: (seconds: number): string => `Resend in ${seconds} s`,
  changeEmail: 'Change email',
  leavingFor: (provider: string): string => `Taking you to ${inSentence(provider)}…`,
  finishing: 'Finishing your sign-in…',

  // With a passkey
  signInWithPasskey: 'Sign in with a passkey',
  noPasskeyYet: 'No passkey yet? Sign in another way, and add one to your account.',
  addPasskey: 'Add passkey',
  confirmWithPasskey: 'Confirm with passkey',

  // With a saved session
  welcomeBack: 'Welcome back',
  restoring: 'Checking your session…',
  reconnecting: 'Reconnecting to your wallet…',
  unlockWallet: 'Unlock or connect your wallet to continue.',
  offline: 'Waiting for the server',
  sessionKept: 'Your session is kept. Trying again…',
  signedIn: 'You are signed in',

  // After a session that the visitor did not end
  endedByDisconnect: 'You were logged out because your wallet was locked or disconnected.',
  endedBySwitch: 'You were logged out because your wallet switched accounts.',
  endedByRemoval: 'You were logged out because you removed the method that you signed in with.',
  endedInOtherTab: 'Your session ended in another tab.',
  endedByAge: 'Your session has expired.',
  endedElsewhere: 'Your session was ended, perhaps from another device.',
  endedByDisabling: 'You were logged out because this account is disabled.',
  endedByRole: 'You were logged out because you no longer have what this site requires.',
  endedByRefusal: 'You were logged out because this site no longer accepts that sign-in.',

  // The account
  loadingAccount: 'Loading your account…',
  signedInWith: (method: string): string => `Signed in · ${method}`,
  copyAddress: (address: string): string => `Copy ${address}`,
  copied: 'Copied',
  methods: 'Sign-in methods',
  methodsHint: 'Any of these opens this account.',
  addMethod: 'Add a method',
  addWallet: 'Add wallet',
  signedInAs: (name: string): string => `You are signed in as ${name}.`,
  addEmail: 'Add email',
  addProvider: (provider: string): string => `Add ${inSentence(provider)}`,
  chooseWallet: 'Choose a wallet',
  connectToAdd: 'Connect the wallet that you want to add.',
  confirmLink: 'Confirm in your wallet.',
  notLinked: (address: string): string => `${address} is connected but not linked to this account.`,
  alreadyLinked: (address: string): string =>
    `Switch your wallet from ${address} to the account that you want to add. To add a different wallet, disconnect this one.`,
  solanaAlreadyLinked: (address: string, wallet: string): string =>
    `To add another Solana account, first switch ${wallet} from ${address} to it.`,
  linkWallet: 'Link this wallet',
  linkOnNetwork: 'Link a smart account on this network',
  disconnectIt: 'Disconnect it',
  remove: 'Remove',
  removeMethod: (name: string): string => `Remove ${name}`,
  removeWarning: (name: string): string =>
    `${name} will no longer open this account. You will be logged out wherever you signed in with it.`,
  confirmRemove: 'Yes, remove it',
  keep: 'Keep it',
  sessions: 'Sessions',
  sessionsHint: 'Where you are signed in.',
  thisDevice: 'This device',
  device: (browser: string | undefined, system: string | undefined): string =>
    [browser, system].filter(Boolean).join(' on ') || 'Unknown device',
  time: (time: Date): string => time.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
  revoke: 'Revoke',
  revokeSession: (device: string, time: string): string => `Revoke ${device}, ${time}`,
  logOutEverywhere: 'Log out everywhere',
  deleteAccount: 'Delete account',
  deleteHint: 'Removes everything stored about you.',
  deleteTitle: (app: string): string => `Delete your ${app} account`,
  deleteWarning: (methods: string[]): string =>
    `This deletes the account of ${methods.join(', ')} and logs you out everywhere. It cannot be undone.`,
  confirmDelete: 'Yes, delete it',
  deleted: 'Your account has been deleted.',
  confirmItIsYou: 'Confirm it is you',
  needsFreshProof: 'This change needs a recent sign-in.',
  confirmWithWallet: 'Confirm with wallet',
  confirmWith: (provider: string): string => `Confirm with ${inSentence(provider)}`,
  emailCodeTo: (email: string): string => `Email a code to ${email}`,
  connectLinkedWallet: 'To confirm with a wallet, first connect one that is linked.',
  mergeTitle: 'End the other account?',
  mergeWarning: (name: string, madeAt: string): string =>
    `${name} is the only way into another account, made on ${madeAt}. If you move it here, that account ends and is logged out everywhere. This cannot be undone.`,
  keepBoth: 'Keep both accounts',
  confirmMerge: 'Move it here',

  // Without a role
  noAccess: 'You do not have access',
  youNeed: (ways: number): string =>
    ways > 1 ? 'To get in, you need one of these:' : 'To get in, you need to:',
  /** `further` is true when it has to be met together with the one before. */
  requirement: ({ kind, name, min, tokenId, chainName }: Requirement, further: boolean): string => {
    if (kind === 'LIST') return `${further ? 'and be' : 'Be'} on ${name ?? 'the list of members'}`
    if (kind !== 'CALL')
      return `${further ? 'and hold' : 'Hold'} ${min ? `at least ${min} of ` : ''}${name ?? (kind === 'ERC20' ? 'this token' : 'this NFT')}${tokenId ? ` #${tokenId}` : ''} on ${chainName}`
    if (name) return `${further ? 'and have' : 'Have'} ${name} on ${chainName}`
    return `${further ? 'and pass' : 'Pass'} this contract's check${min ? `, with at least ${min},` : ''} on ${chainName}`
  },
  nobodyHasAccess: 'Nobody has access at present.',
  addAnotherWallet: 'Add another wallet',
  checkAgain: 'Check again',
  stillNoAccess: 'No change yet. A purchase counts once its transaction is confirmed.',
  notChecked: 'Cannot check access now',
  checkLater: 'You are still signed in. Try again shortly.',
  stillNotChecked: 'It still cannot be checked.',
  accessNotSetUp: 'Access is not set up correctly here. Tell the owner of this site.',

  // Only on the built-in page
  yourAccount: 'Your account',
  backTo: (app: string): string => `Back to ${app}`,
  unavailable: 'Sign-in is not available',
  needsScript: 'Signing in needs JavaScript. Turn it on for this site and reload.',
  walletsNotLoaded: 'The list of wallets could not be loaded. Reload this page.',
  walletsGroup: 'Wallets',
  popularGroup: 'Popular',
  unnamedNetwork: (id: number): string => `Chain ${id}`,
  developmentMode: 'Development mode.',
  developmentHint:
    'No wallet? Use the throw-away one. Its key stays in this browser, so never send it funds.',
  developmentGroup: 'For development only',
  throwAwayWallet: 'Throw-away wallet',
}

export type Texts = typeof english
