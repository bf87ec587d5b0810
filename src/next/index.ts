export { createNextAuth, type NextAuth } from './next-auth.js'
