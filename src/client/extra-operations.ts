import {
  ISSUED,
  ifOlderServer,
  type Merging,
  mutation,
  OUTCOME,
  PURPOSE,
  type Send,
  TEXT,
  WALLET_PROOF,
} from './fields.js'
import type { Arguments } from './graphql-request.js'
import type { ExtraApi, Shapes, TokenAnswers } from './operations.js'

const EMAIL_PROOF: Arguments = { email: TEXT, code: TEXT, blob: TEXT }
const OAUTH_PROOF: Arguments = { code: TEXT, codeVerifier: TEXT }
const MERGE_OFFER = 'mergeOffer { type identifier label createdAt }'
const NEEDS = 'needs { kind name contract chain chainName tokenId min }'

/** The fields for email, OAuth, links, roles and service tokens. */
export function extraOperations<Answers extends Shapes = TokenAnswers>(send: Send): ExtraApi<Answers> {
  function link(field: string, types: Arguments): <Field>(proof: Merging, caller?: string) => Promise<Field> {
    const offering = mutation(send, field, { ...types, merge: 'Boolean' }, `${ISSUED} ${MERGE_OFFER}`)
    return (proof, caller) => {
      const asked = offering<never>(proof, caller)
      return proof.merge
        ? asked
        : asked.catch(ifOlderServer(() => mutation(send, field, types)<never>(proof, caller)))
    }
  }

  return {
    sendEmailVerificationCode: mutation(
      send,
      'sendEmailVerificationCode',
      { email: TEXT, ...PURPOSE },
      `${OUTCOME} blob`,
    ),
    getOAuthLoginUrl: mutation(
      send,
      'getOAuthLoginUrl',
      { provider: 'OAuthProvider!', codeChallenge: TEXT, redirectUrl: 'String', ...PURPOSE },
      `${OUTCOME} url`,
    ),
    authenticateWithEmail: mutation(send, 'authenticateWithEmail', EMAIL_PROOF),
    authenticateWithOAuth: mutation(send, 'authenticateWithOAuth', OAUTH_PROOF),
    linkWallet: link('linkWallet', WALLET_PROOF),
    linkEmail: link('linkEmail', EMAIL_PROOF),
    linkOAuth: link('linkOAuth', OAUTH_PROOF),
    generateServiceToken: mutation(send, 'generateServiceToken', { audience: TEXT }, `${OUTCOME} token`),
    checkRole: (variables, caller) =>
      send(
        {
          kind: 'query',
          field: 'checkRole',
          types: { role: TEXT },
          selection: `role granted ${NEEDS}`,
          variables,
        },
        caller,
      ),
  }
}
