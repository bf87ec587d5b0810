// What a plain wallet sign-in never needs. It is one small download, made when any of it is first called for.
export { awaitApproval } from './await-approval.js'
export { sendCode, submitCode } from './email-calls.js'
export { link, linkWallet } from './link.js'
export { finishOAuth, leaveForOAuth } from './oauth-trip.js'
export { checkRole, followRoles } from './roles.js'
export { getServiceToken } from './service-tokens.js'
export { takeUpKept } from './take-up-kept.js'
