// All of cookie mode that waits for the network anyway. It is one download, which Bearer mode never makes.
export { createCookieJar } from './cookie-jar.js'
export { fetchWithCookies } from './fetch-with-cookies.js'
export { followCookies } from './follow-cookies.js'
