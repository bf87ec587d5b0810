// The little of Next.js that is used, so that building siwegate does not need it. The package tests run the real one.

declare module 'next/headers.js' {
  export function headers(): Promise<Pick<Headers, 'get'>>
}

declare module 'next/server.js' {
  export function after(work: Promise<unknown>): void
  export function connection(): Promise<void>
}
