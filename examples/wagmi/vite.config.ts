import { defineConfig } from 'vite'

// Vite serves every file in this folder. This is its own list of those to keep back, with siwegate's data and Apple's key.
const fs = {
  deny: [
    '.env',
    '.env.*',
    '*.{crt,pem,key,p8,p12,pfx,cer,der}',
    '.npmrc',
    '.yarnrc.yml',
    '**/.{git,siwegate}/**',
  ],
}

export default defineConfig({ server: { fs } })
