import type { NextConfig } from 'next'

const config: NextConfig = {
  output: 'standalone',
  // RainbowKit reaches this package, whose optional imports would fail the build if it were bundled.
  serverExternalPackages: ['@coinbase/cdp-sdk'],
}

export default config
