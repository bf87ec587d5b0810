import { AUTH_METHOD_TYPES } from '../../../shared/method-types.js'

// docs/admin.md has a copy, which a test compares with this.
export const adminTypeDefs: string = `"ISO 8601, in UTC."
scalar DateTime

type Query {
  "By id, oldest first. first is from 1 to 500 (default 50), and after is the next of the page before."
  users(search: String, after: String, first: Int, newestFirst: Boolean, onlyDisabled: Boolean, orPrefix: Boolean): UserPage!
  "Null if no user has the id."
  user(id: Int!): AdminUser
  totals: Totals!
  "One entry for each of the last 1 to 90 days (default 30), in UTC. Today is the last."
  newUsers(days: Int): [NewUsersDay!]!
  "Newest first, in pages like users."
  deliveries(state: DeliveryState, after: String, first: Int): DeliveryPage!
  viewer: Viewer!
}

type Mutation {
  "Ends the user's sessions and refuses their sign-ins."
  disableUser(id: Int!): Outcome!
  enableUser(id: Int!): Outcome!
  "Logs the user out everywhere."
  endSessions(id: Int!): Outcome!
  "Ends one session, by its own id."
  endSession(id: ID!): Outcome!
  "Takes one method from its account, by its own id. force does so even if that shuts the user out, or lets a refused one in."
  removeMethod(id: ID!, force: Boolean): Outcome!
  "Cannot be undone."
  deleteUser(id: Int!): Outcome!
  "Makes the delivery due now, whatever its state."
  retryDelivery(id: ID!): Outcome!
}

type Outcome { success: Boolean! error: String errorCode: String retryAfterSeconds: Int }

type UserPage {
  users: [AdminUser!]!
  "Null on the last page."
  next: String
  "Too many matched a beginning or a shortened address, and the pages hold only some of them."
  truncated: Boolean!
}
type AdminUser {
  id: Int!
  disabled: Boolean!
  externalId: String
  createdAt: DateTime!
  disabledAt: DateTime
  authMethods: [AuthMethod!]!
  "The newest 1,000 that are open."
  sessions: [Session!]!
  sessionCount: Int!
  "Null while roles are off."
  roles: [String!]
  "Roles that are left out only because a chain could not be read."
  unknownRoles: [String!]
}
enum AuthMethodType { ${AUTH_METHOD_TYPES.join(' ')} }
type AuthMethod {
  id: ID!
  type: AuthMethodType!
  identifier: String!
  label: String
  createdAt: DateTime!
  "For a contract wallet: the chains (CAIP-2) that it is proven on."
  chains: [String!]
  "True while it opens nothing, because a wallet's key has taken the account over."
  onHold: Boolean
}
type Session { id: ID! authMethod: AuthMethodType! userAgent: String createdAt: DateTime! expiresAt: DateTime! }

type Totals { users: Int! disabledUsers: Int! sessions: Int! }
type NewUsersDay {
  "YYYY-MM-DD."
  date: String!
  total: Int!
  "By each user's oldest method. A user who has none is only in total."
  methods: [MethodCount!]!
}
type MethodCount { type: AuthMethodType! count: Int! }

type DeliveryPage { deliveries: [Delivery!]! next: String }
enum DeliveryState { PENDING DELIVERED FAILED }
"WEBHOOK_URL, or an embedding app's function."
enum Listener { WEBHOOK FUNCTION }
type Delivery {
  id: ID!
  "The webhook-id header."
  eventId: String!
  listener: Listener!
  "Such as user.created."
  type: String!
  userId: Int!
  state: DeliveryState!
  attempts: Int!
  createdAt: DateTime!
  lastAttemptAt: DateTime
  "Such as HTTP 503."
  lastResult: String
  "Null unless it is pending."
  nextAttemptAt: DateTime
  "The JSON that a webhook is sent. Once an account is deleted, its identifiers are null."
  body: String!
}

type Viewer {
  "Null for the API key."
  userId: Int
  hasRoles: Boolean!
  hasWebhooks: Boolean!
}
`
