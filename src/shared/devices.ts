// In order: most browsers also claim to be the ones after them.
const BROWSERS = {
  Edge: /Edg/,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrome|CriOS/,
  Safari: /Safari/,
}
const SYSTEMS = {
  iOS: /iPhone|iPad/,
  Android: /Android/,
  Windows: /Windows/,
  macOS: /Mac OS/,
  Linux: /Linux/,
}

export function readDevice(
  userAgent: string | null,
): [browser: string | undefined, system: string | undefined] {
  const find = (patterns: Record<string, RegExp>): string | undefined =>
    Object.entries(patterns).find(([, pattern]) => pattern.test(userAgent ?? ''))?.[0]
  return [find(BROWSERS), find(SYSTEMS)]
}

export function isPhoneAgent(userAgent: string | null): boolean {
  return /iPhone|iPad|Android/.test(userAgent ?? '')
}

/** Takes `navigator`. An iPad says that it is a Mac. */
export function isPhone({
  userAgent,
  maxTouchPoints,
}: {
  userAgent: string
  maxTouchPoints: number
}): boolean {
  return isPhoneAgent(userAgent) || (userAgent.includes('Mac OS') && maxTouchPoints > 1)
}
