export type { TestSession } from './sign-in.js'
export { startTestServer, type TestServer, type TestServerOptions } from './test-server.js'
