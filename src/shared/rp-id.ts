/** Whether browsers let a page on this host use the passkeys of that RP ID. */
export function coversHost(rpId: string, host: string): boolean {
  const isIpAddress = /^[\d.]+$|:/.test(host)
  return !isIpAddress && `.${host}`.endsWith(`.${rpId}`)
}
